"""Reading and writing one of ZHI's objects by a table of fields.

What the hub has no place for is *kept*: "-" for not applicable, a GTIN with a wrong check digit,
the unit that a size came in, a field that no table names. It waits in the article's metadata as
it came, and goes back for as long as the hub has no value of its own for that field.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from catalog.documents.paths import with_value
from catalog.documents.schema import Values
from catalog.problems import Path, Problem
from connectors.core import wire
from connectors.core.wire import Payload
from connectors.zhi.fields import Field, Unit
from connectors.zhi.forms import NOT_APPLICABLE, scaled

_MARK = "zhi:"
_TRAILING_ZEROS = re.compile(r"-?[0-9]+\.[0-9]*0")


class Kept:
    """By place and name: `zhi:seo:index`. Anything but plain text is kept as JSON."""

    def __init__(self, metadata: Mapping[str, str] | None = None) -> None:
        self.metadata = dict(metadata or {})

    def keep(self, place: str, fields: Mapping[str, Any]) -> None:
        for name, value in fields.items():
            is_plain = isinstance(value, str) and not _looks_like_json(value)
            text = value if is_plain else wire.dumps(as_strings(value))
            self.metadata[f"{_MARK}{place}:{name}"] = text

    def at(self, place: str) -> Payload:
        found, prefix = {}, f"{_MARK}{place}:"
        for key, text in self.metadata.items():
            if key.startswith(prefix):
                found[name := key.removeprefix(prefix)] = text
                with suppress(ValueError):
                    found[name] = as_strings(wire.loads(text)) if _looks_like_json(text) else text
        return found


def _looks_like_json(text: str) -> bool:
    return text.startswith(("[", "{", '"'))


def as_strings(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: as_strings(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_strings(item) for item in value]
    return value if isinstance(value, str) else "" if value is None else wire.dumps(value)


def canonical(value: Any) -> Any:
    """For a pack or a price: without the order of lists, or zeros after a decimal point."""
    if isinstance(value, dict):
        return {key: canonical(item) for key, item in value.items()}
    if isinstance(value, list):
        return sorted(map(canonical, value), key=wire.dumps)
    if isinstance(value, str) and _TRAILING_ZEROS.fullmatch(value):
        return value.rstrip("0").rstrip(".")
    return value


def read(
    fields: Iterable[Field], record: Payload, section: str, warnings: list[Problem]
) -> tuple[Values, Payload]:
    """The hub's values, and the rest of the record."""
    taken: Values = {}
    rest = dict(record)
    units, in_use = set(), set()
    for field in fields:
        if unit := field.unit:
            units.add(unit.name)
            in_use.update([unit.name] if field.name in record else [])
        if (given := record.get(field.name, NOT_APPLICABLE)) == NOT_APPLICABLE:
            continue
        try:
            if unit:
                given = scaled(given, _power(unit, record.get(unit.name)))
            taken = with_value(taken, field.path, field.form.read(given))
        except ValueError as error:
            warnings.append(kept_aside((section, field.name), str(error)))
            continue
        del rest[field.name]
        if unit and record[unit.name] == next(iter(unit.powers)):
            rest.pop(unit.name, None)
    for name in units - in_use:
        rest.pop(name, None)
    return taken, rest


def write(
    fields: Iterable[Field],
    source: Mapping[str, Any],
    kept: Payload,
    warnings: list[Problem],
    within: Path = (),
) -> Payload:
    record = dict(kept)
    for field in fields:
        # Most fields are empty, and this runs for a hundred of them an article.
        value = source.get(field.path[0])
        if value is None or (len(field.path) > 1 and (value := value.get(field.path[1])) is None):
            continue
        try:
            value = field.form.write(value)
            if unit := field.unit:
                if str(record.get(unit.name)) not in unit.powers:
                    record[unit.name] = next(iter(unit.powers))
                value = scaled(value, -unit.powers[record[unit.name]])
        except ValueError as error:
            warnings.append(left_out((*within, *field.path), str(error)))
            continue
        record[field.name] = value
        texts = value.values() if isinstance(value, dict) else [value]
        if field.longest and any(len(text) > field.longest for text in texts):
            message = f"ZHI may take only {field.longest:,} characters for {field.name}."
            warnings.append(Problem((*within, *field.path), message, "maybe_too_long"))
    return record


def kept_aside(path: Path, why: str) -> Problem:
    return Problem(path, f"{why} It is kept in the metadata, as it came.", "kept_in_metadata")


def left_out(path: Path, why: str) -> Problem:
    return Problem(path, f"{why} It is left out.", "left_out")


def _power(unit: Unit, code: Any) -> int:
    if str(code) not in unit.powers:
        raise ValueError(f"Its {unit.name} is missing or unknown.")
    return unit.powers[code]
