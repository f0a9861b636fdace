"""A view is an article as a platform can tell it: a record, read into document values.

Views are canonical and keyed, so that the platform's record, the record that it held before and
the hub's own payload can be compared field by field, whatever their order and number format.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import count
from typing import Any, cast

from pydantic import ValidationError

from catalog.documents import packaging, values
from catalog.documents.attributes import CLEANERS
from catalog.documents.diffing import Difference
from catalog.documents.paths import KEYED_LISTS, value_at, with_value
from catalog.documents.rates import basis_of
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.validation import document_adapter
from catalog.problems import Path
from catalog.reference.snapshot import Reference
from connectors.core import wire

View = dict[str, Any]
UNITS, RATES = ("logistics_units",), ("rates",)


def _by(*names: str) -> Callable[[Mapping[str, Any]], str]:
    return lambda item: " ".join(str(item[name]) for name in names if name in item)


ITEM_KEYS: dict[Path, Callable[[Mapping[str, Any]], str]] = {
    **{(section,): key for section, key in KEYED_LISTS.items()},
    ("attachments",): _by("type", "url", "file"),
    ("relations",): _by("type", "code"),
    ("dangerous_goods", "hazard_classes"): _by("standard", "name"),
}
"""The lists of items, and what tells one item from another. Any other list is a set of codes."""

# Half of a measure would be read in the other side's unit.
_WHOLE = ("content",)
_UNTYPED = ("attributes", "metadata")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")


def view_of(given: Mapping[str, Any], reference: Reference) -> View:
    """From pruned values. What is not valid stays as it is, for the write path to refuse."""
    view = _canonical({key: value for key, value in given.items() if key != "code"})
    if isinstance(attributes := view.get("attributes"), dict):
        view["attributes"] = {k: _attribute(k, v, reference) for k, v in attributes.items()}
    with suppress(AttributeError, LookupError, TypeError):
        view["categories"] = reference.renamed_categories(view["categories"])
    # Most platforms count a pallet in base units, where the hub may count it in cases.
    with suppress(ArithmeticError, LookupError, TypeError, ValueError):
        view["logistics_units"] = [
            unit | {"quantity": values.rounded(_count(view, unit["code"]))}
            for unit in view["logistics_units"]
        ]
    for path, key in ITEM_KEYS.items():
        items = value_at(view, path)
        if isinstance(items, list) and all(isinstance(item, dict) for item in items):
            view = with_value(view, path, _keyed(items, key))
    return view


def differences(old: Any, new: Any, path: Path = ()) -> Iterator[Difference]:
    """Field by field. An item that comes or goes is one difference."""
    if old == new:
        return
    if _has_fields(old, new, path):
        old, new = old or {}, new or {}
        for key in {**old, **new}:
            yield from differences(old.get(key), new.get(key), (*path, key))
    elif not _is_same_number(old, new, path):
        yield Difference(path, old, new)


def same(old: Any, new: Any, path: Path = ()) -> bool:
    return next(differences(old, new, path), None) is None


def merged(
    ours: Any, earlier: Sequence[Any], theirs: Any, path: Path, *, overwrite: bool, fill: bool
) -> Any:
    """`ours`, with what the platform has changed since it held one of `earlier`.

    With `overwrite`, also with all else that it has. What it never had is never cleared.
    """
    is_news = not any(same(each, theirs, path) for each in earlier)
    if same(ours, theirs, path) or not (is_news or (overwrite and theirs is not None)):
        return ours
    if _has_fields(ours, theirs, path):
        ours, theirs = ours or {}, theirs or {}
        result = {
            key: merged(
                ours.get(key),
                [value_at(each, (key,)) for each in earlier],
                theirs.get(key),
                (*path, key),
                overwrite=overwrite,
                fill=fill,
            )
            for key in {**ours, **theirs}
        }
        result = {key: value for key, value in result.items() if value is not None}
        if path[:-1] == RATES and result != ours and basis_of(ours) != basis_of(theirs):
            return ours if fill else theirs
        return result or None
    if fill and ours is not None:
        return ours
    if all(map(_is_set, (ours, theirs, *earlier))) and not (overwrite and theirs):
        had = [set(each or ()) for each in earlier]
        kept = set(ours or ()) - (set.intersection(*had) - set(theirs or ()))
        return sorted(kept | set(theirs or ()).difference(*had)) or None
    return theirs


def _has_fields(old: Any, new: Any, path: Path) -> bool:
    comes_or_goes = path[:-1] in ITEM_KEYS and (old is None or new is None)
    are_objects = isinstance(old, dict | None) and isinstance(new, dict | None)
    return are_objects and not comes_or_goes and path != _WHOLE


def _is_set(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(type(each) is str for each in value))


def _is_same_number(old: Any, new: Any, path: Path) -> bool:
    """A platform may read a text as a number. A code with a leading zero is none."""
    texts = [each for each in (old, new) if isinstance(each, str) and _NUMBER.fullmatch(each)]
    return len(texts) == 2 and path[0] in _UNTYPED and Decimal(old) == Decimal(new)


def _canonical(given: Values) -> Values:
    try:
        clean: Values = dict(
            document_adapter().validate_python({"code": "-", "status": "active", **given})
        )
    except ValidationError:
        if len(given) == 1:
            return given
        return {key: _canonical({key: value})[key] for key, value in given.items()}
    for rate in clean.get("rates", ()):
        if rate.get("unit") == BASE_UNIT:
            del rate["unit"]
        if rate.get("price_quantity") == "1":
            del rate["price_quantity"]
    return {key: clean[key] for key in given}


def _attribute(code: str, value: Any, reference: Reference) -> Any:
    with suppress(KeyError, ValueError):
        return CLEANERS[reference.attributes[code].type](value)
    return value


def _count(view: View, unit: str) -> Any:
    return packaging.contents(cast("Document", view), unit)[BASE_UNIT]


def _keyed(items: list[Values], key_of: Callable[[Values], str]) -> dict[str, Values]:
    """Items that share a key are numbered, in an order that does not depend on the platform's."""
    if len({key_of(item) for item in items}) < len(items):
        items = sorted(items, key=wire.dumps)
    found: dict[str, Values] = {}
    for item in items:
        keys = (key_of(item) + f" #{n}" * (n > 1) for n in count(1))
        found[next(key for key in keys if key not in found)] = item
    return found
