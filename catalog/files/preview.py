"""What a dry run shows beyond its counts: old and new values, and changes that look wrong."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from django.utils import timezone

from catalog.documents import rates as r
from catalog.documents.diffing import Difference, diff
from catalog.documents.inheritance import inherit
from catalog.documents.paths import rate_key
from catalog.documents.rate_book import basis_text
from catalog.documents.schema import RATE_AMOUNTS, Document, Rate
from catalog.documents.values import fold
from catalog.files.fields import FIELD_UNITS
from catalog.files.lookalikes import lookalikes
from catalog.measures import convert, convertible
from catalog.problems import Problem, shown
from catalog.writing import Finding, Outcome
from catalog.writing.report import MAX_FINDINGS

LISTED = 200
"""How many new articles are shown, and how many changed ones."""

# What changes codes changes many, so the first are enough to show it.
_CODES_COMPARED = 1000


class Preview:
    """An observer of the write."""

    def __init__(self, *, of_articles: bool = True) -> None:
        self.suspicious: list[Finding] = []
        self._new: list[dict[str, Any]] = []
        self._changed: list[dict[str, Any]] = []
        self._codes_to_compare = _CODES_COMPARED if of_articles else 0

    @property
    def changes(self) -> list[dict[str, Any]]:
        return self._changed + self._new

    def __call__(self, outcomes: list[Outcome]) -> None:
        self._compare_new_codes(outcomes)
        for outcome in outcomes:
            before, after = outcome.before, outcome.after
            listed = self._changed if before else self._new
            if after is before or after is None or (not before and len(listed) >= LISTED):
                continue
            differences = diff(before, after)
            row = outcome.rows[0] if outcome.rows else None
            if len(listed) < LISTED:
                fields = [{"field": d.field, "old": d.old, "new": d.new} for d in differences]
                listed.append(
                    {"row": row, "code": outcome.code, "is_new": not before, "fields": fields}
                )
            if before and len(self.suspicious) < MAX_FINDINGS:
                had = inherit(before, outcome.parent_before)
                problems = [
                    *_suspicious(had, after, differences),
                    *_price_jumps(had, after, outcome.parent_after),
                ]
                self.suspicious += [Finding.of(each, outcome.code, row) for each in problems]

    def _compare_new_codes(self, outcomes: list[Outcome]) -> None:
        if self._codes_to_compare <= 0:
            return
        new = {each.code: each.rows for each in outcomes if each.after and not each.before}
        self._codes_to_compare -= len(new)
        for code, other in sorted(lookalikes(new).items()):
            message = f"This would be a new article, but {shown(other)} exists. Check the code."
            problem = Problem(("code",), message, "suspicious")
            self.suspicious.append(Finding.of(problem, code, next(iter(new[code]), None)))


def _suspicious(
    before: Document, after: Document, differences: list[Difference]
) -> Iterator[Problem]:
    for change in differences:
        if isinstance(change.old, str) and isinstance(change.new, str) and (why := _doubt(change)):
            message = f"{why}: from {shown(change.old)} to {shown(change.new)}. Check it."
            yield Problem(change.path, message, "suspicious")
    old, new = before.get("content"), after.get("content")
    if (
        old
        and new
        and old != new
        and (
            not convertible(new["unit"], old["unit"])
            or _moves_far(old["quantity"], convert(new["quantity"], new["unit"], old["unit"]))
        )
    ):
        was, now = (f"{each['quantity']} {each['unit']}" for each in (old, new))
        yield Problem(
            ("content",), f"The content goes from {was} to {now}. Check it.", "suspicious"
        )


def _price_jumps(had: Document, after: Document, parent: Document | None) -> Iterator[Problem]:
    """Each new amount beside the one that it replaces or follows, on the same basis."""
    old = {rate_key(rate): rate for rate in had.get("rates", ())}
    today = timezone.localdate().isoformat()
    for rate in after.get("rates", ()):
        same, tier = old.get(rate_key(rate)), max(r.tier_of(rate), 1)
        for name in (name for name in RATE_AMOUNTS if name in rate and rate != same):
            earlier = same if same and name in same else None
            if earlier is None:
                rivals = r.rates_for(old.values(), rate["price_list"], r.unit_of(rate))
                earlier = r.predecessor(rivals, name, r.start_of(rate) or today, tier)
            if earlier is None or name not in earlier:
                continue
            ratio = r.basis_ratio(rate, earlier, inherit(after, parent), r.unit_of(rate))
            was, now = (_amount_text(each, name, ratio != 1) for each in (earlier, rate))
            if ratio is None:
                why = "is for another measure"
            elif _moves_far(str(earlier.get(name)), Fraction(str(rate.get(name))) * ratio):
                why = "moves by more than half"
            else:
                continue
            message = f"The {name.replace('_', ' ')} {why}: from {was} to {now}. Check it."
            yield Problem(("rates", rate_key(rate), name), message, "suspicious")


def _amount_text(rate: Rate, name: str, with_basis: bool) -> str:
    return shown(rate.get(name)) + (f" per {basis_text(rate)}" if with_basis else "")


def _doubt(change: Difference) -> str:
    section, name = change.path[0], change.path[-1]
    if section == "name" and _words(change.old).isdisjoint(_words(change.new)):
        return "The name changes completely, as if the code meant another article"
    if section not in ("logistics_units", name):
        return ""
    if name in FIELD_UNITS and _moves_far(change.old, Fraction(change.new)):
        return f"The {re.sub('_(kg|mm|m3)$', '', name).replace('_', ' ')} moves by more than half"
    if name == "gtin" and change.old.lstrip("0") != change.new.lstrip("0"):
        return "The GTIN is replaced"
    return "The pack holds another quantity" if name == "quantity" else ""


def _moves_far(old: str, new: Fraction) -> bool:
    return abs(new - Fraction(old)) * 2 > Fraction(old)


def _words(text: str) -> set[str]:
    """Only their starts, so that an abbreviation meets its word."""
    return {word[:3] for word in re.findall(r"\w+", fold(text))}
