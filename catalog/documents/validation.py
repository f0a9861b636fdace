"""From loose values to a valid, canonical document, as far as that needs no reference data."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from catalog.documents.merging import unknown_key
from catalog.documents.paths import KEYED_LISTS, rate_key
from catalog.documents.rates import VAT, end_of, ends, gives, start_of
from catalog.documents.schema import BASE_UNIT, RATE_AMOUNTS, Document, LogisticsUnit, Rate, Values
from catalog.problems import Problem, Refused, printable, shown


@cache
def document_adapter() -> TypeAdapter[Document]:
    return TypeAdapter(Document)


def validate(given: Values) -> Document:
    """The canonical document for pruned values. Raises Refused with every problem found."""
    for rate in _objects(given.get("rates")):
        if rate.get("unit") == BASE_UNIT:
            del rate["unit"]
        if "min_quantity" in rate and "[min=" not in rate_key(rate):
            del rate["min_quantity"]
    for unit in _objects(given.get("logistics_units")):
        if unit.get("contains") == BASE_UNIT:
            del unit["contains"]
    try:
        document = document_adapter().validate_python(given)
    except ValidationError as error:
        raise Refused(*(as_problem(detail, given) for detail in error.errors())) from None
    sort_parts(document)
    if problems := list(_own_problems(document)):
        raise Refused(*problems)
    return document


def resolved_problems(document: Document) -> Iterator[Problem]:
    """The rules that a variant may meet with what it inherits."""
    if "name" not in document:
        yield Problem(("name",), "The article has no name. Add one.", "required")
    units = {unit["code"]: unit for unit in document.get("logistics_units", ())}
    for code, unit in units.items():
        if "contains" not in unit:
            continue
        path = ("logistics_units", code, "contains")
        if unit["contains"] not in units:
            yield _no_such_unit(path[:2], unit["contains"])
        elif _depth(unit, units) > len(units):
            yield Problem(path, f"The logistics unit {shown(code)} contains itself.", "cycle")
    for rate in (rates := document.get("rates", [])):
        if "unit" in rate and rate["unit"] not in units:
            yield _no_such_unit(("rates", rate_key(rate)), rate["unit"])
        # A VAT rate may stand alone, for a price that another rate gives.
        if not _has_money(rate) and not any(
            _has_money(other) for other in rates if other["price_list"] == rate["price_list"]
        ):
            yield _no_price(rate)
    order_unit = document.get("ordering", {}).get("unit", BASE_UNIT)
    if order_unit != BASE_UNIT and order_unit not in units:
        yield _no_such_unit(("ordering", "unit"), order_unit)


def as_problem(detail: ErrorDetails, given: Any) -> Problem:
    """A pydantic error in the hub's words, at the hub's path."""
    steps = [step for step in detail["loc"] if step != "[key]"]
    if len(steps) > 1 and steps[0] in KEYED_LISTS and isinstance(steps[1], int):
        item = given[steps[0]][steps[1]]
        if isinstance(item, dict):
            steps[1] = KEYED_LISTS[str(steps[0])](item) or steps[1]
    path = tuple(map(str, steps))
    value = shown(detail["input"])
    match detail["type"]:
        case "value_error":
            return Problem(path, str(detail["ctx"]["error"]))
        case "missing":
            return Problem(
                path, f"{printable('.'.join(path), 200)} is missing. Add it.", "required"
            )
        case "extra_forbidden":
            return unknown_key(path)
        case "literal_error":
            return Problem(path, f"{value} is not one of {detail['ctx']['expected']}.")
        case "dict_type":
            return Problem(path, f"{value} must be an object.")
        case "list_type":
            return Problem(path, f"{value} must be a list.")
    return Problem(path, f"{value}: {detail['msg']}.")


def _objects(items: Any) -> list[Values]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _no_such_unit(path: tuple[str, ...], code: str) -> Problem:
    message = f"The article has no logistics unit {shown(code)}. Add it, with its quantity."
    return Problem(path, message, "unknown_unit")


def _depth(unit: LogisticsUnit, units: dict[str, LogisticsUnit]) -> int:
    """How many units lie inside this one; more than there are means a cycle."""
    depth = 0
    while "contains" in unit and depth <= len(units):
        depth += 1
        if unit["contains"] not in units:
            break
        unit = units[unit["contains"]]
    return depth


def _tier(rate: Rate) -> tuple[str, str, Decimal]:
    return rate["price_list"], rate.get("unit", ""), Decimal(rate.get("min_quantity", 0))


def sort_parts(document: Document) -> None:
    """Logistics units from the innermost out; rates by list, unit, tier and start."""
    if len(units := document.get("logistics_units", [])) > 1:
        by_code = {unit["code"]: unit for unit in units}
        units.sort(key=lambda unit: (_depth(unit, by_code), unit["code"]))
    if len(rates := document.get("rates", [])) > 1:
        rates.sort(key=lambda rate: (*_tier(rate), rate.get("valid_from", "")))
    if "relations" in document:
        document["relations"].sort(key=lambda relation: (relation["type"], relation["code"]))


def _own_problems(document: Document) -> Iterator[Problem]:
    if "parent" in document:
        if document["parent"] == document["code"]:
            yield Problem(("parent",), "An article cannot be its own parent.", "cycle")
        if "variant_axes" in document:
            yield Problem(("variant_axes",), "Only a parent names variant axes.")
    axes = document.get("variant_axes", ())
    if len(set(axes)) < len(axes):
        yield Problem(("variant_axes",), "An axis is named twice.", "duplicate")
    if document["code"] in document.get("former_codes", ()):
        yield Problem(("former_codes",), "An article's own code cannot be a former code.")
    yield from _unit_problems(document.get("logistics_units", []))
    yield from _rate_problems(document.get("rates", []))
    for attachment in document.get("attachments", ()):
        if ("url" in attachment) == ("file" in attachment):
            yield Problem(("attachments",), "An attachment has either a URL or an uploaded file.")
    for first, second in pairwise(document.get("relations", ())):
        if (first["type"], first["code"]) == (second["type"], second["code"]):
            message = f"{shown(first['code'])} is related twice as {first['type']}."
            yield Problem(("relations",), message, "duplicate")


def _unit_problems(units: list[LogisticsUnit]) -> Iterator[Problem]:
    seen = set()
    for unit in units:
        path = ("logistics_units", unit["code"])
        if unit["code"] == BASE_UNIT:
            yield Problem(path, f'"{BASE_UNIT}" names the article itself. Choose another code.')
        if unit["code"] in seen:
            yield Problem(path, f"{shown(unit['code'])} is given twice. Keep one.", "duplicate")
        seen.add(unit["code"])


def _has_money(rate: Rate) -> bool:
    return rate.get("on_request") or not rate.keys().isdisjoint(RATE_AMOUNTS)


def _no_price(rate: Rate) -> Problem:
    message = "The rate has no price. Add one, or mark it as on request."
    return Problem(("rates", rate_key(rate), "price"), message, "required")


def _rate_problems(rates: list[Rate]) -> Iterator[Problem]:
    for rate in rates:
        if not _has_money(rate) and VAT not in rate:
            yield _no_price(rate)
        if "valid_to" in rate and rate["valid_to"] < rate.get("valid_from", ""):
            message = f"The rate ends on {rate['valid_to']}, before it starts."
            yield Problem(("rates", rate_key(rate), "valid_to"), message)
    if len(rates) > 1:
        yield from dict.fromkeys(_overlaps(rates))


def _overlaps(rates: list[Rate]) -> Iterator[Problem]:
    """A rate with no end stands until a later one takes over, so only a stated end can overlap."""
    pairs = [pair for pair in pairwise(rates) if start_of(pair[0]) == start_of(pair[1])]
    if any("valid_to" in rate for rate in rates):
        for name in RATE_AMOUNTS:
            givers = (rate for rate in rates if gives(rate, name))
            pairs += [(a, b) for a, b in pairwise(givers) if ends(a) and end_of(a) >= start_of(b)]
    for earlier, later in pairs:
        if _tier(earlier) == _tier(later):
            message = (
                f"The rates {rate_key(earlier)} and {rate_key(later)} both hold on "
                f"{start_of(later) or 'the same days'}. End the first before the second starts."
            )
            yield Problem(("rates", rate_key(later)), message, "overlap")
