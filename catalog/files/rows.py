"""From a table's rows to entries for the write path."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice, product
from typing import Any

from django.conf import settings

from catalog.documents.schema import RATE_AMOUNTS, Values
from catalog.files import limits
from catalog.files.columns import CONSTANT, CURRENCIES, Column, Paths, Reading
from catalog.files.currencies import ListCurrencies
from catalog.files.fields import Kind
from catalog.files.table import Cell, Table, has_content
from catalog.files.targets import FROM_ROW
from catalog.problems import HubError, Path, Problem
from catalog.writing import Entry
from catalog.writing.references import References

_CACHED_CELLS = 100_000
# Skipping one of these would not skip a value: it would write another article, or another text.
_NEVER_SKIPPED = {"code", "parent", "status", "language"}
# Without one of these, the rest of its content, unit or rate would mean something else.
_DEFINING = {
    "code",
    "price_list",
    "unit",
    "per",
    "price_quantity",
    "min_quantity",
    "valid_from",
    "valid_to",
    "currency",
    "contains",
}
_NAMING_A_RATE = {"price_list", "unit", "min_quantity", "valid_from", "open_ended"}
_NO_RATE = {*_NAMING_A_RATE, CURRENCIES}
_AMOUNTS = {"quantity", "on_request", *RATE_AMOUNTS}
_SPOILT = "spoilt"


class RowReader:
    """Reads each row into a keyed document, and then gives that the form of a patch."""

    def __init__(
        self,
        columns: Sequence[tuple[int, Column]],
        constants: Sequence[tuple[Column, str]],
        references: References,
        *,
        skip_bad_cells: bool,
    ) -> None:
        self._references, self._skip_bad_cells = references, skip_bad_cells
        size = max(16, _CACHED_CELLS // max(1, len(columns)))
        self._readers = [
            (
                index,
                column,
                column.blank,
                lru_cache(size)(column.read) if column.repeats else column.read,
            )
            for index, column in sorted(columns, key=lambda each: _precedence(each[1]))
        ]
        read = [column.target for _, column in columns]
        targets = read + [column.target for column, _ in constants]
        self._parts = {("logistics_units", code): {"code": code} for code in ("inner", "case")} | {
            target.path[:2]: target.part for target in targets if target.part
        }
        if ("rates", FROM_ROW, "valid_from") in {target.path for target in read}:
            # Where rows give their start, a blank one names the rate that has none.
            self._parts["rates", FROM_ROW] = self._parts["rates", FROM_ROW] | {"valid_from": None}
        self._in_row_language = [
            target.path[:-1]
            for target in targets
            if target.kind is Kind.TRANSLATED and target.path[-1] == FROM_ROW
        ]
        self._links = {
            (str(each.path[0]), str(each.path[1])) for each in targets if each.kind is Kind.LINKS
        }
        self._reads_quantity = any(target.kind in (Kind.CONTENT, Kind.PACK) for target in read)
        self._groups = {_group(target.path) for target in read}
        if any(target.kind is Kind.PACK for target in read):
            self._groups |= {
                ("content",),
                *(("logistics_units", code) for code in ("inner", "case")),
            }
        self._pack_is_the_rows = any(target.kind is Kind.PACK for target in read) and any(
            target.path == ("logistics_units", FROM_ROW, "code") for target in targets
        )
        self._currencies = ListCurrencies(references, targets)
        self._category_codes = lru_cache(10_000)(self._find_categories)
        self._constants = [_constant(column, text) for column, text in constants]

    def entries(self, table: Table) -> Iterator[Entry]:
        for number, cells in table.rows():
            entry = self.entry(cells, number)
            if problem := too_many_cells(table, cells):
                entry = entry._replace(errors=(problem,))
            yield entry

    def entry(self, cells: Sequence[Cell], row: int | None) -> Entry:
        values: Values = {}
        errors: list[Problem] = []
        warnings: list[Problem] = []
        unpriced: tuple[Path, ...] = ()
        for index, column, blank, read in self._readers:
            cell = cells[index]
            if cell == blank:
                continue
            fields, warning, error = read(cell)
            for parents, key, value in fields:
                (_node(values, parents) if parents else values)[key] = value
            if warning:
                warnings.append(warning)
                if column.target.kind is Kind.PRICE:
                    unpriced += (_group(column.target.path),)
            if error:
                self._failed(column, error, values, errors, warnings)
        for reading, qualified in self._constants:
            if qualified not in self._groups or _has_value(values, qualified):
                _fill(values, reading)
        for group in unpriced:
            # The VAT and the dates of a price that is not known make no rate.
            if _AMOUNTS.isdisjoint(rate := _node(values, group)):
                rate[_SPOILT] = True
        self._finish(values, errors, warnings)
        return Entry(values, row, None, tuple(errors), tuple(warnings))

    def _failed(
        self,
        column: Column,
        error: Problem,
        values: Values,
        errors: list[Problem],
        warnings: list[Problem],
    ) -> None:
        path = column.target.path
        if not self._skip_bad_cells or path[0] in _NEVER_SKIPPED:
            errors.append(error)
            return
        warnings.append(error.skipped())
        if path[-1] in _DEFINING and (group := _group(path)):
            _node(values, group)[_SPOILT] = True

    def _finish(self, values: Values, errors: list[Problem], warnings: list[Problem]) -> None:
        language = values.pop("language", settings.HUB_LANGUAGE)
        for path in self._in_row_language:
            texts: Any = values
            for step in path:
                texts = texts.get(step) if isinstance(texts, dict) else None
            if texts and FROM_ROW in texts:
                texts.setdefault(language, texts.pop(FROM_ROW))
        for section, kind in self._links:
            by_kind = values.get(section)
            if isinstance(by_kind, dict) and isinstance(columns := by_kind.get(kind), dict):
                by_kind[kind] = _joined(columns)
        content = values.get("content")
        if content and (_SPOILT in content or (self._reads_quantity and "quantity" not in content)):
            del values["content"]
        if "category" in values:
            self._place_in_categories(values)
        if self._pack_is_the_rows and "case" in (units := values.get("logistics_units") or {}):
            units[FROM_ROW] = units.pop("case") | units.get(FROM_ROW, {})
        for section in "logistics_units", "rates":
            if isinstance(parts := values.get(section), dict):
                values[section] = self._listed(section, parts, errors, warnings)
                if not values[section]:
                    del values[section]

    def _place_in_categories(self, values: Values) -> None:
        categories = _node(values, ("categories",))
        for tree, columns in values.pop("category").items():
            codes = self._category_codes(tree, tuple(columns[each] for each in sorted(columns)))
            categories[tree] = sorted(codes.union(categories.get(tree) or ()))

    def _find_categories(self, tree: str, columns: tuple[Paths, ...]) -> set[str]:
        """Each column gives one or more paths, which go on from those of the column before."""
        paths = (list(chain(*path)) for path in islice(product(*columns), limits.CATEGORIES))
        return {self._category(tree, path) for path in paths}

    def _category(self, tree: str, path: list[str]) -> str:
        """A code alone finds its category at any depth."""
        known = self._references.data.categories(tree).get(path[0]) if len(path) == 1 else None
        if known and known.pk and path[0] not in known.name.values():
            return known.code
        return self._references.category_for(tree, path)

    def _listed(
        self, section: str, parts: Values, errors: list[Problem], warnings: list[Problem]
    ) -> list[Values]:
        named = {
            key: {**self._parts.get((section, key), {}), **part}
            for key, part in parts.items()
            if isinstance(part, dict)
        }
        kept = {
            key
            for key, part in named.items()
            if _SPOILT not in part and (section != "rates" or not part.keys() <= _NO_RATE)
        }
        if any(CURRENCIES in part for part in named.values()):
            problems = self._currencies.problems(named, kept)
            (warnings if self._skip_bad_cells else errors).extend(dict.fromkeys(problems.values()))
            kept -= problems.keys()
        whole = parts | named
        return [part for key, part in whole.items() if key in kept or key not in named]


def too_many_cells(table: Table, cells: Sequence[Cell]) -> Problem | None:
    width = len(table.headers)
    if len(cells) <= width or table.typed or not has_content(cells[width:]):
        return None
    message = (
        f"The row has {len(cells)} cells and the header {width}. "
        "Put quotation marks around a value that holds the separator."
    )
    return Problem((), message, "too_many_cells")


def _precedence(column: Column) -> int:
    """Later columns overwrite earlier ones: whole sections first, a measure's own unit last."""
    order = {Kind.JSON: 0, Kind.GTIN: 1, Kind.CONTENT: 3, Kind.PACK: 3}
    return order.get(column.target.kind, 2)


def _joined(columns: dict[int, list[str]]) -> list[str]:
    """The links of all columns in their order or, where those are blank, the constant's."""
    places = sorted(columns.keys() - {CONSTANT}) or [CONSTANT]
    return [link for place in places for link in columns[place]]


def _node(values: Values, path: Path) -> Values:
    for step in path:
        inner = values.get(step)
        if type(inner) is not dict:
            # A section that one column gave as a list keeps its items beside those of others.
            inner = values[step] = dict(enumerate(inner)) if type(inner) is list else {}
        values = inner
    return values


def _group(path: Path) -> Path:
    """The content, logistics unit or rate that a field belongs to."""
    if path[0] == "content":
        return path[:1]
    return path[:2] if path[0] in ("logistics_units", "rates") and len(path) == 3 else ()


def _has_value(values: Values, group: Path) -> bool:
    if not group:
        return True
    found: Any = values
    for step in group:
        found = found.get(step) if isinstance(found, dict) else None
    return bool(found) and any(
        value is not None for key, value in found.items() if key != CURRENCIES
    )


def _fill(values: Values, reading: Reading) -> None:
    for parents, key, value in reading.fields:
        _node(values, parents).setdefault(key, value)


def _constant(column: Column, text: str) -> tuple[Reading, Path]:
    """The constant's fields, and the group whose value it only qualifies."""
    reading, path = column.read(text), column.target.path
    if problem := reading.error or reading.warning:
        raise HubError(f"The constant for {column.target.text} cannot be used. {problem.message}")
    stands_alone = path[0] != "content" and path[-1] in (*_AMOUNTS, "currency")
    return reading, () if stands_alone else _group(path)
