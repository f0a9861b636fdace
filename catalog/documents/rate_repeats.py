"""Later rates that only repeat an amount get its change too, or the old amount would return."""

from catalog.documents import rates as r
from catalog.documents.rate_book import RateBook, place_of
from catalog.documents.schema import Values


def resuming(rates: list[Values], given: Values, name: str, today: str) -> list[Values]:
    """The rates of a tier that go on with the amount that the given one replaces for good.

    Such a rate starts when another has ended, as after a promotion. Ask before placing.
    """
    if r.ends(given) or not given.get(name):
        return []
    day = r.start_of(given) or today
    old = r.in_force(rates, name, day, max(r.tier_of(given), 1))
    if not (old and r.ends(old) and old.get(name)):
        return []
    after_ends = {r.day_after(r.end_of(rate)) for rate in rates if r.ends(rate)}
    return [
        rate
        for rate in rates
        if r.start_of(rate) > day
        and r.start_of(rate) in after_ends
        and (rate.get(name), r.basis_of(rate)) == (old[name], r.basis_of(old))
    ]


def repeating_vat(book: RateBook, given: Values, today: str) -> list[Values]:
    """Also in higher tiers. Ask before placing."""
    if not r.gives(given, r.VAT):
        return []
    day, tier = r.start_of(given) or today, max(r.tier_of(given), 1)
    rates = [rate for rates in book.tiers(given).values() for rate in rates if r.gives(rate, r.VAT)]
    # With no dates, it goes beneath a promotion, as a price does.
    standing = [rate for rate in rates if r.start_of(given) or r.ends(given) or not r.ends(rate)]
    old = r.in_force(standing, r.VAT, day, tier) or r.predecessor(rates, r.VAT, day, tier)
    if old is None or old[r.VAT] == given[r.VAT]:
        return []

    def repeats(rate: Values) -> bool:
        others = [each for each in rates if each is not rate]
        beneath = r.predecessor(others, r.VAT, max(r.start_of(rate), day), max(r.tier_of(rate), 1))
        return rate[r.VAT] == old[r.VAT] == (beneath or old)[r.VAT]

    return [
        dict(rate)
        for rate in rates
        if (r.tier_of(rate), r.start_of(rate)) > (r.tier_of(old), r.start_of(old))
        and max(r.tier_of(rate), 1) >= tier
        and max(r.start_of(rate), day) <= min(r.end_of(rate), r.end_of(given))
        and repeats(rate)
    ]


def pass_vat_on(book: RateBook, given: Values, repeating: list[Values], today: str) -> None:
    """Each of them gets the given VAT, for the days that the given rate covers."""
    start = r.start_of(given) or (today if r.ends(given) else "")
    for each in repeating:
        if (rate := book.find(each)) is None or rate.get(r.VAT) != each[r.VAT]:
            continue
        last = min(rate, given, key=r.end_of)
        span = {"valid_from": max(start, r.start_of(rate)), "valid_to": last.get("valid_to")}
        if r.start_of(span) <= r.end_of(span):
            book.overlay(place_of(rate) | r.basis_of(rate) | span | r.amount_in(given, r.VAT))
