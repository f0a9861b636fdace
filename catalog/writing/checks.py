"""Warnings for a valid change that does less, or more, than its writer would expect."""

from collections.abc import Iterator

from django.utils import timezone

from catalog.documents import rates as r
from catalog.documents.inheritance import inherit
from catalog.documents.paths import rate_key
from catalog.documents.schema import RATE_AMOUNTS, Document, Rate
from catalog.problems import Problem, shown
from catalog.writing.report import Outcome


def amounts_not_in_force(outcome: Outcome) -> Iterator[Problem]:
    """A new amount that the price look-up does not give today, or on its first day."""
    rates = outcome.after.get("rates", []) if outcome.after else []
    if not outcome.before or not any(map(_has_conditions, rates)):
        return
    old: dict[str, r.AnyRate] = {rate_key(rate): rate for rate in outcome.before.get("rates", ())}
    tiers: dict[object, list[Rate]] = {}
    for rate in rates:
        place = rate["price_list"], r.unit_of(rate), max(r.tier_of(rate), 1)
        tiers.setdefault(place, []).append(rate)

    def is_new(rate: Rate, name: str) -> bool:
        return name in rate and rate.get(name) != old.get(rate_key(rate), {}).get(name)

    today = timezone.localdate().isoformat()
    for tier in tiers.values():
        for rate in tier:
            if name := next((name for name in RATE_AMOUNTS if is_new(rate, name)), None):
                day = max(today, r.start_of(rate))
                winner = r.in_force(tier, name, day, max(r.tier_of(rate), 1))
                if (winner is rate or not (winner and is_new(winner, name))) and (
                    why := _why_not(rate, name, winner, day)
                ):
                    what = f"The {name.replace('_', ' ')} of {rate.get(name)}"
                    path = ("rates", rate_key(rate), name)
                    yield Problem(path, f"{what} is stored, but {why}", "not_in_force")


def _has_conditions(rate: Rate) -> bool:
    return not rate.keys().isdisjoint(("min_quantity", "valid_from", "valid_to", "on_request"))


def _why_not(rate: Rate, name: str, winner: Rate | None, day: str) -> str:
    if r.end_of(rate) < day:
        return f"it ended on {r.end_of(rate)}."
    if winner is rate or winner is None:
        is_hidden = name == "price" and rate.get("on_request")
        return "the rate is on request, so buyers do not see it." if is_hidden else ""
    other = winner.get(name, "a price on request")
    if r.ends(winner):
        return f"{other} holds until {r.end_of(winner)}."
    return f"{other} holds instead, from the rate {rate_key(winner)}. Change that rate."


def lost_inheritance(outcome: Outcome) -> Iterator[Problem]:
    """What a variant had from its parent, and has no more under another parent or none."""
    before, after = outcome.before, outcome.after
    if before and after and "parent" in before and before["parent"] != after.get("parent"):
        had, has = inherit(before, outcome.parent_before), inherit(after, outcome.parent_after)
        if lost := [key.replace("_", " ") for key in had if key not in (*has, *before)]:
            message = (
                f"It loses what it inherited from {shown(before['parent'])}: {', '.join(lost)}."
            )
            yield Problem(("parent",), message, "inheritance_lost")


def lost_price_lists(outcome: Outcome) -> Iterator[Problem]:
    """A variant of another size gives up the parent's prices once it has a standard price."""
    before, after, parent = outcome.before, outcome.after, outcome.parent_after
    if not (before and after and parent and "content" in after and "rates" in after):
        return
    if before.get("parent") == after.get("parent") and (lists := _lists(parent) - _lists(after)):
        had, has = inherit(before, outcome.parent_before), inherit(after, parent)
        if lost := sorted(lists & _lists(had) - _lists(has)):
            message = (
                f"It has another content than {shown(parent['code'])} and a price of its own, so "
                f"it no longer inherits the prices in {', '.join(map(shown, lost))}."
            )
            yield Problem(("rates",), message, "inheritance_lost")


def _lists(article: Document) -> set[str]:
    return {rate["price_list"] for rate in article.get("rates", ())}


USUAL_CHECKS = (amounts_not_in_force, lost_inheritance, lost_price_lists)
