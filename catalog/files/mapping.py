"""Which column goes where: as the user says, or as the headers do."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

from django.conf import settings

from catalog.documents.schema import DEFAULT_PRICE_LIST
from catalog.files.cells.money import currencies_of
from catalog.files.fields import FIELD_UNITS, PART_FIELDS, Kind
from catalog.files.synonyms import SYNONYMS, plain_header
from catalog.files.targets import FROM_ROW, Target, find_target, parse_target
from catalog.problems import HubError, shown
from catalog.reference.snapshot import Reference

# A header's last word may be a unit, a language or a currency: "Weight (g)", "Name DE".
_QUALIFIED = re.compile(
    r"(.+?)(?:\s*[(\[]([^()\[\]]{1,12})[)\]]|(?:\s+in)?[\s_-]+([^\s_]{1,5})|\s*([€£$]))"
)
_LANGUAGE = re.compile(r"(en|es|fr|de|it|pt|nl|pl)([-_][a-z]{2})?", re.IGNORECASE)
# Unlike ALL, TOP or Ft, these are nothing but currencies, wherever they stand and in any case.
_PLAIN_CURRENCY = re.compile(
    r"(?<![^\W_])(?:euros?|eur|usd|gbp|chf|pln|zł|sek|nok|dkk|czk|huf|jpy|cny|cad|aud|nzd|brl|mxn"
    r"|(?<=[(\[])kr|[a-z]{0,2}\$)(?![^\W_])|[€£¥]",
    re.IGNORECASE,
)
_SHARED = (Kind.CATEGORY, Kind.LINKS)
"""Several columns can go to one such target."""


class Mapped(NamedTuple):
    index: int  # type: ignore[assignment]
    header: str
    target: Target


class Headers:
    """Knows what headers mean, in a file of articles or of one of their sections."""

    def __init__(self, reference: Reference, section: str | None = None) -> None:
        self._reference, self._section = reference, section
        self._attributes = {
            plain_header(name): code
            for code, attribute in reference.attributes.items()
            for name in (*attribute.name.values(), code)
            if not attribute.field and not section
        }
        # "Power (mW)" and "Power (MW)" are one plain header.
        self._exact_names = {
            name: code
            for code, attribute in reference.attributes.items()
            for name in attribute.name.values()
            if not attribute.field and unit_in(name)
        }
        self.meaning = cache(self._meaning)

    def knows(self, header: str) -> bool:
        return self.meaning(header) is not None

    def suggest(self, headers: Sequence[str]) -> list[Mapped]:
        """The columns that map themselves. A target's own name beats its synonyms."""
        meanings = [(index, self.meaning(header)) for index, header in enumerate(headers)]
        ranked = sorted((found[1], index, found[0]) for index, found in meanings if found)
        chosen: dict[object, Mapped] = {}
        for rank, index, target in ranked:
            key = index if target.kind in _SHARED else _place(target)
            other = chosen.setdefault(key, Mapped(index, headers[index], target))
            if other.index != index and not rank and other.header != headers[index]:
                raise _both_to(other.header, headers[index], target)
        mapped = sorted(chosen.values())
        if not self._section:
            mapped = self._with_plain_rate(mapped)
        check_unique((each.header for each in mapped), headers)
        return mapped

    def given(self, headers: Sequence[str], mapping: Sequence[tuple[str, str]]) -> list[Mapped]:
        """The user's mapping, in the order given."""
        places = {same_header(header): index for index, header in enumerate(headers)}
        places |= {header: index for index, header in enumerate(headers)}
        mapped, taken = [], dict[object, str]()
        for column, text in mapping:
            target = self.target(text)
            index = places.get(column, places.get(same_header(column)))
            if index is None:
                raise no_column(column, headers)
            if target.kind not in _SHARED and taken.setdefault(_place(target), column) != column:
                raise _both_to(taken[_place(target)], column, target)
            mapped.append(Mapped(index, headers[index], target))
        check_unique((each.header for each in mapped), headers)
        return mapped

    def target(self, text: str) -> Target:
        return parse_target(self._in_section(text), self._reference)

    def _in_section(self, text: str) -> str:
        """In a file of rates, `price` is the rate's. `code` is always the article's."""
        name = text.strip().lower().partition("[")[0]
        if self._section == "logistics_units" and name == "unit":
            return "logistics_units.code"
        if self._section and name != "code" and name in PART_FIELDS[self._section]:
            return f"{self._section}.{text.strip()}"
        return text

    def _meaning(self, header: str) -> tuple[Target, int] | None:
        """The header's target and its rank, which is 0 for the target's own name."""
        exact = find_target(self._in_section(header), self._reference)
        if exact and self._section:
            own = exact.path[0] in (self._section, "code", "supplier", "supplier_code")
            return (exact, 0) if own else None
        if exact:
            return exact, 0
        text, rank = self._synonym(header)
        target = find_target(text, self._reference) if text else None
        return (target, rank) if target else None

    def _synonym(self, header: str) -> tuple[str, int]:
        synonyms, plain = SYNONYMS[self._section], plain_header(header)
        if plain in self._attributes:
            return f"attributes.{self._exact_names.get(header, self._attributes[plain])}", 1
        if parts := _QUALIFIED.fullmatch(header):
            text, rank = synonyms.get(plain_header(parts[1]), ("", 0))
            qualifier = (parts[2] or parts[3] or parts[4]).strip()
            if text in ("name", "description") and _LANGUAGE.fullmatch(qualifier):
                return f"{text}.{qualifier}", rank
            if text.rpartition(".")[2] in (*FIELD_UNITS, "content"):
                return f"{text}[{qualifier}]", rank
            if text == "attachments.picture" and qualifier.isdecimal():
                return text, rank
            if text.startswith("rates.") and currencies_of(qualifier):
                return text, rank
        text, rank = synonyms.get(plain, ("", 0))
        if text.rpartition(".")[2] in FIELD_UNITS and not plain.endswith(("kg", "mm")):
            # "Weight" alone does not say kilograms.
            return "", 0
        if not text and not self._section:
            return "_".join(header.split()), 1
        return text, rank

    def _with_plain_rate(self, mapped: list[Mapped]) -> list[Mapped]:
        """Unless the rows name their own price list or tier, `Price` is `rates.default.price`."""
        from_row = [each for each in mapped if each.target.path[:2] == ("rates", FROM_ROW)]
        names = {each.target.path[2] for each in from_row}
        if names & {"price_list", "min_quantity", "unit"}:
            return mapped
        taken = {each.target for each in mapped}
        result = []
        for each in mapped:
            if each in from_row:
                target = self.target(f"rates.{DEFAULT_PRICE_LIST}.{each.target.path[2]}")
                if target in taken:
                    continue
                each = each._replace(target=target)
            result.append(each)
        return result


def currency_in(header: str) -> tuple[str, ...]:
    """The currencies that a header such as `Price (USD)` or `Price $` allows."""
    # A price list's code may look like a currency that the list is not in.
    if header.lower().startswith("rates."):
        return ()
    parts = _QUALIFIED.fullmatch(header)
    sign = (parts[2] or parts[3] or parts[4]).strip() if parts else ""
    is_word = sign.isalpha() and sign.isascii() and not (len(sign) == 3 and sign.isupper())
    if not is_word and currencies_of(sign):
        return currencies_of(sign)
    named = set(map(currencies_of, _PLAIN_CURRENCY.findall(header)))
    return named.pop() if len(named) == 1 else ()


def unit_in(header: str) -> str:
    """What a header such as `Power (kW)` has in brackets, which may be a unit."""
    parts = _QUALIFIED.fullmatch(header)
    return (parts[2] or "").strip() if parts else ""


def same_header(header: str) -> str:
    return normalize("NFC", " ".join(header.split())).casefold()


def _place(target: Target) -> Target:
    if target.kind is Kind.TRANSLATED and target.path[-1] == FROM_ROW:
        return replace(target, path=(*target.path[:-1], settings.HUB_LANGUAGE))
    return target


def check_unique(read: Iterable[str], headers: Sequence[str]) -> None:
    counts = Counter(headers)
    for header in read:
        if counts[header] > 1:
            raise HubError(
                f"{counts[header]} columns have the header {shown(header)}. "
                "Rename one of them, or remove it."
            )


def no_column(column: str, headers: Sequence[str]) -> HubError:
    listed = ", ".join(map(shown, headers[:40]))
    return HubError(f"The file has no column {shown(column)}. It has {listed}.")


def _both_to(first: str, second: str, target: Target) -> HubError:
    return HubError(
        f"The columns {shown(first)} and {shown(second)} both go to {target.text}. Keep one."
    )
