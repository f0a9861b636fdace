"""The terms of a given amount: what it takes over from earlier rates, and what is in doubt."""

from collections.abc import Iterator
from fractions import Fraction

from catalog.documents import rates as r
from catalog.documents.paths import rate_key
from catalog.documents.rate_book import basis_text, place_of
from catalog.documents.rates import AnyRate
from catalog.documents.schema import RATE_AMOUNTS, Values
from catalog.problems import Problem, Refused


def meant_basis(given: AnyRate, earlier: AnyRate) -> Values:
    """What is not given stays, but the 100 of "per 100 g" does not make "per kg" 100 kg."""
    other_measure = given.get("per", earlier.get("per")) != earlier.get("per")
    stated = {name: given[name] for name in r.BASIS if name in given}
    return r.basis_of(stated if other_measure else r.basis_of(earlier) | stated)


def check_no_later(tier: list[Values], new: Values) -> None:
    """A period with a stated end must not hold the start of another rate for the same amount."""
    for rate in tier if r.ends(new) else ():
        shared = [name for name in RATE_AMOUNTS if r.gives(rate, name) and r.gives(new, name)]
        if shared and r.start_of(new) < r.start_of(rate) <= r.end_of(new):
            message = (
                f"Its period overlaps that of the {shared[0].replace('_', ' ')} from "
                f"{r.start_of(rate)}. End it before that day, or change that rate too."
            )
            raise Refused(Problem(("rates", rate_key(new), "valid_to"), message, "overlap"))


def other_basis(rate: AnyRate, earlier: AnyRate, remedy: str) -> Problem:
    message = (
        f"This amount is per {basis_text(rate)}, but the one that it follows is per "
        f"{basis_text(earlier)}. {remedy}"
    )
    return Problem(("rates", rate_key(rate)), message, "other_basis")


def terms_giver(
    sources: tuple[list[Values], list[AnyRate]], name: str, day: str, quantity: Fraction | int
) -> AnyRate | None:
    """The rate whose terms a new one takes over: own before inherited, else the nearest."""

    def candidates() -> Iterator[AnyRate | None]:
        for wanted in name, "price":
            yield from (r.in_force(rates, wanted, day, quantity) for rates in sources)
            yield from (r.predecessor(rates, wanted, day, quantity) for rates in sources)
        for rates in sources:
            priced = (rate for rate in rates if r.gives(rate, "price"))
            yield min(priced, key=lambda rate: (r.tier_of(rate), r.start_of(rate)), default=None)

    return next(filter(None, candidates()), None)


def idle_basis(given: Values, rate: Values | None) -> Iterator[Problem]:
    has_money = any(given.get(name) for name in RATE_AMOUNTS)
    if rate and not has_money and (meant := meant_basis(given, rate)) != r.basis_of(rate):
        message = (
            f"No amount comes with “per {basis_text(place_of(rate) | meant)}”, so the rate "
            f"stays per {basis_text(rate)}. Give the amount with it."
        )
        yield Problem(("rates", rate_key(rate)), message, "no_amount")
