"""A document's fields and values in a curator's words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from django.utils.html import format_html_join
from django.utils.text import capfirst

from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.diffing import Difference, diff
from catalog.documents.schema import Rate
from catalog.models import Revision
from catalog.models.lists import language_name
from catalog.problems import Path
from catalog.reference.history import History
from catalog.reference.snapshot import KIND_OF_KEY, Ref, Reference, current_reference

# The keys and values that do not read well with only their underscores taken out.
_WORDS = {
    "gtin": "GTIN",
    "net_weight_kg": "Net weight (kg)",
    "gross_weight_kg": "Gross weight (kg)",
    "length_mm": "Length (mm)",
    "width_mm": "Width (mm)",
    "height_mm": "Height (mm)",
    "volume_m3": "Volume (m³)",
    "supplier_code": "Supplier's code",
    "manufacturer_code": "Manufacturer's code",
    "min_quantity": "Minimum quantity",
    "vat_percent": "VAT (%)",
    "lead_time_days": "Lead time (days)",
    "un_number": "UN number",
    "flash_point_c": "Flash point (°C)",
    "ph": "pH",
    "etim": "ETIM",
    "seo": "SEO",
    "lca": "LCA",
    "lca_document": "LCA document",
    "uuid": "UUID",
    "url": "URL",
    "canonical_url": "Canonical URL",
    "relations": "Related articles",
    "view_360": "360° view",
    "model_3d": "3D model",
    "fifo": "First in, first out",
    "lifo": "Last in, first out",
}
REFERENCE_KINDS = KIND_OF_KEY | {"variant_axes": "attribute"}
_RATE_KEY = re.compile(r"([^.\[]*)(?:\.([^\[]*))?(?:\[(?:min=([^,\]]*))?,?(?:from=(.*))?\])?")
# Comparing word by word takes time that grows with the square of the length.
_MARKED_WORDS = range(4, 2000)


def words(key: str) -> str:
    return _WORDS.get(key) or capfirst(key.replace("_", " "))


def name_of(ref: Ref, reference: Reference) -> str:
    """What a row of reference data is called: a category with its path, a lost row by its code."""
    if ref.kind == "category":
        return " › ".join(map(str, reference.category_path(ref.owner, ref.code))) or ref.code
    return str(reference.get(ref) or ref.code)


def path_of(field: str) -> Path:
    """The path that a report writes with dots. A rate's key may hold dots of its own."""
    section, _, rest = field.partition(".")
    if section == "rates" and rest:
        key, _, last = rest.rpartition(".")
        return (section, key, last) if key and last in Rate.__annotations__ else (section, rest)
    return tuple(field.split("."))


def field_name(path: Path, reference: Reference) -> str:
    """Such as `Name (Spanish)` or `Rate default, case: Price`."""
    match path:
        case ():
            return "Article"
        case ("name" | "description" as key, language):
            return f"{words(key)} ({language_name(language)})"
        case ("attributes", code, *rest):
            name = capfirst(name_of(Ref("attribute", code), reference))
            return f"{name} ({language_name(rest[0])})" if rest else name
        case ("categories", tree) if len(reference.trees) > 1:
            return f"Categories ({name_of(Ref('tree', tree), reference)})"
        case ("categories", _):
            return "Categories"
        case ("logistics_units", code, *rest):
            return ": ".join([f"Logistics unit {code}", *map(words, rest)])
        case ("rates", key, *rest):
            return ": ".join([_rate_name(key, reference), *map(words, rest)])
        case ("metadata", key):
            return f"Metadata: {key}"
        case ("seo", key, language) | ("dangerous_goods", "shipping_name" as key, language):
            return f"{words(path[0])}: {words(key)} ({language_name(language)})"
    return ": ".join(map(words, path))


def _rate_name(key: str, reference: Reference) -> str:
    match = _RATE_KEY.fullmatch(key)
    price_list, unit, minimum, start = match.groups() if match else (key, "", "", "")
    parts = [
        f"Rate {name_of(Ref('price_list', price_list), reference)}",
        unit,
        minimum and f"{minimum} or more",
        start and f"from {start}",
    ]
    return ", ".join(filter(None, parts))


def value_text(path: Path, value: Any, reference: Reference) -> str:
    """A field's value as plain text, with names in place of codes."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        items = [value_text(path, item, reference) for item in value]
        return ("\n" if any(isinstance(item, dict) for item in value) else ", ").join(items)
    if isinstance(value, dict):
        return _object_text(path, value, reference)
    match path:
        case (key,) if key in REFERENCE_KINDS:
            return name_of(Ref(REFERENCE_KINDS[key], value), reference)
        case ("categories", tree):
            return name_of(Ref("category", value, tree), reference)
        case ("attributes", code) if attribute := reference.attributes.get(code):
            if attribute.type in CHOICE_TYPES:
                return name_of(Ref("option", value, code), reference)
            if attribute.type == AttributeType.NUMBER:
                return f"{value} {attribute.unit}".strip()
    return str(value)


def _object_text(path: Path, value: dict[str, Any], reference: Reference) -> str:
    if value.keys() <= {"from", "to"}:
        return " ".join(f"{end} {value[end]}" for end in ("from", "to") if end in value)
    if path == ("content",):
        return f"{value.get('quantity', '')} {value.get('unit', '')}"
    is_part = len(path) == 2 and path[0] in ("logistics_units", "rates")
    # A part's name already says what identifies it.
    named = ("code", "price_list", "unit", "min_quantity", "valid_from") if is_part else ()
    return " · ".join(
        f"{words(key)}: {value_text((*path, key), item, reference)}"
        for key, item in value.items()
        if key not in named
    )


@dataclass(frozen=True)
class DiffRow:
    """One line of `admin/parts/diff.html`."""

    name: str
    old: str
    new: str


def diff_rows(
    old: Mapping[str, Any] | None,
    new: Mapping[str, Any] | None,
    reference: Reference | None = None,
    earlier: Reference | None = None,
) -> list[DiffRow]:
    """Pass `reference` when there are many articles: without it, each call costs a query.

    `earlier` is the reference data for `old`, where an attribute may have had another unit.
    """
    return rows_of(diff(old, new), reference or current_reference(), earlier)


def revision_rows(before: Revision | None, revision: Revision, history: History) -> list[DiffRow]:
    """Each value is in the unit that its attribute had at the time."""
    old, earlier = (before.document, history.at(before.number)) if before else (None, None)
    return diff_rows(old, revision.document, history.at(revision.number), earlier)


def rows_of(
    differences: Iterable[Difference], reference: Reference, earlier: Reference | None = None
) -> list[DiffRow]:
    return [
        DiffRow(
            field_name(each.path, reference),
            *_marked(
                value_text(each.path, each.old, earlier or reference),
                value_text(each.path, each.new, reference),
            ),
        )
        for each in differences
    ]


def _marked(old: str, new: str) -> tuple[str, str]:
    """Two texts as HTML, with the words that differ marked. A short text differs as a whole."""
    before, after = (re.findall(r"\S+\s*", text) for text in (old, new))
    steps: list[Any] = [("replace", 0, len(before), 0, len(after))]
    if len(before) in _MARKED_WORDS and len(after) in _MARKED_WORDS:
        old_words, new_words = ([word.strip() for word in text] for text in (before, after))
        steps = SequenceMatcher(None, old_words, new_words).get_opcodes()
    return (
        _html("del", [(kind, before[start:end]) for kind, start, end, _, _ in steps]),
        _html("ins", [(kind, after[start:end]) for kind, _, _, start, end in steps]),
    )


def _html(mark: str, runs: list[tuple[str, list[str]]]) -> str:
    pieces = (("span" if kind == "equal" else mark, "".join(run)) for kind, run in runs if run)
    return format_html_join("", "<{0}>{1}</{0}>", pieces)
