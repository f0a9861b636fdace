"""Where each key of the document is on the article page, and which field edits it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Required, get_args, get_origin, get_type_hints

from django import forms

from catalog.admin import fields
from catalog.admin.wording import REFERENCE_KINDS, words
from catalog.documents import types
from catalog.documents.schema import Document
from catalog.problems import Path
from catalog.reference.snapshot import Reference


@dataclass(frozen=True)
class Card:
    title: str
    keys: str = ""
    """Paths, separated by spaces. `section.*` is each of its keys that is not in `rows`."""
    rows: str = ""
    """The path of a list or dictionary that is edited row by row."""
    help: str = ""
    folds: bool = False
    """Starts closed while it is empty."""


TABS: dict[str, list[Card]] = {
    "content": [
        Card("Name and description", "name description"),
        Card("Identity", "code status brand gtin barcode group_code former_codes"),
        Card("Classification", "categories.* labels season"),
        Card("Supply", "supplier supplier_code manufacturer manufacturer_code warehouses"),
    ],
    "attributes": [],
    "packaging": [
        Card(
            "The article itself",
            "base_unit content.* variable_weight orderable net_weight_kg gross_weight_kg "
            "length_mm width_mm height_mm volume_m3 units_per_pallet",
        ),
        Card(
            "Logistics units",
            rows="logistics_units",
            help="Each holds a quantity of another unit, or of the article itself.",
        ),
    ],
    "rates": [
        Card(
            "Rates",
            rows="rates",
            help="A rate with no end date holds until a later one starts.",
        )
    ],
    "variants": [Card("Family", "parent variant_axes")],
    "media": [Card("Pictures and documents", rows="attachments")],
    "compliance": [
        Card("Ordering", "ordering.*", folds=True),
        Card("Handling", "handling.*", folds=True),
        Card("Dangerous goods", "dangerous_goods.*", "dangerous_goods.hazard_classes", folds=True),
        Card("ETIM", "etim.*", "etim.features", folds=True),
        Card("Search engines", "seo.*", folds=True),
        Card("Life cycle assessment", "lca.*", folds=True),
        Card("Related articles", rows="relations", folds=True),
        Card("Metadata", rows="metadata", folds=True),
    ],
}

_HELP = {
    "status": "Drafts are never sent. Inactive articles are withdrawn.",
    "barcode": "For a code that is not a GTIN.",
    "former_codes": "One a line. Each still leads here.",
    "base_unit": "Such as bottle or bag.",
    "volume_m3": "Worked out from the sizes if empty.",
    "parent": "Makes this a variant, which inherits what it does not state.",
    "variant_axes": "The attributes on which this article's variants differ.",
    "dangerous_goods.pictograms": "Such as GHS02, GHS07.",
    "dangerous_goods.hazard_statements": "Such as H225, H319.",
    "dangerous_goods.precautionary_statements": "Such as P210, P301+P310.",
}
_LABELS = {
    "content.quantity": "Content",
    "content.unit": "Content's unit",
    "seo.index": "May be indexed",
    "seo.follow": "Links may be followed",
}
_SUGGESTS_UNITS = ("ordering.unit", "logistics_units.contains", "rates.unit")
_BY_TYPE: list[tuple[tuple[Any, ...], Callable[..., forms.Field]]] = [
    (
        (types.Number, types.Amount, types.Positive, types.Percent, types.Acidity),
        fields.NumberField,
    ),
    ((types.Flag,), fields.FlagField),
    ((types.Day,), fields.DayField),
    ((types.Text,), fields.LongTextField),
    ((types.MeasureCode,), fields.MeasureField),
]


@cache
def keys_of(path: Path) -> dict[str, Any]:
    """The keys of the object, or list of objects, at a path of the schema, with their types."""
    section = keys_of(path[:-1])[path[-1]] if path else Document
    if get_origin(section) is list:
        section = get_args(section)[0]
    return {
        key: get_args(hint)[0] if get_origin(hint) is Required else hint
        for key, hint in get_type_hints(section, include_extras=True).items()
    }


def paths_of(card: Card, reference: Reference) -> list[Path]:
    paths: list[Path] = []
    for key in card.keys.split():
        section = key.removesuffix(".*")
        if key == section:
            paths.append((key,))
        else:
            inner = reference.trees if section == "categories" else keys_of((section,))
            paths += [(section, each) for each in inner if f"{section}.{each}" != card.rows]
    return paths


def field_for(path: Path, reference: Reference) -> forms.Field:
    """The field for a key of the document, or for a key of the items in one of its lists."""
    name = ".".join(path)
    field: Any = _by_meaning(path, reference) or _by_type(path, reference)
    field.label = field.label or _LABELS.get(name) or words(path[-1])
    field.help_text = _HELP.get(name, "")
    if name in _SUGGESTS_UNITS:
        field.widget.attrs.update(list="unit-codes", placeholder="the article")
    full = isinstance(field, fields.TranslatedField)
    if full or isinstance(field, fields.CodesField | fields.LongTextField) or name == "parent":
        field.width = "full" if full else "wide"
    return field


def _by_meaning(path: Path, reference: Reference) -> forms.Field | None:
    match path:
        case ("status",):
            return fields.ChoiceField(_choices(keys_of(())["status"]), blank=None)
        case ("parent",):
            return fields.CodeField("article", reference)
        case ("former_codes",):
            return fields.LinesField()
        case ("labels" | "warehouses" | "variant_axes" as key,):
            return fields.CodesField(REFERENCE_KINDS[key], reference)
        case (key,) if key in REFERENCE_KINDS:
            return fields.CodeField(REFERENCE_KINDS[key], reference)
        case ("categories", tree):
            several = len(reference.trees) > 1
            label = f"Categories ({reference.trees[tree]})" if several else "Categories"
            return fields.CodesField("category", reference, tree, label=label)
    return None


def _by_type(path: Path, reference: Reference) -> forms.Field:
    hint = keys_of(path[:-1])[path[-1]]
    if hint in (types.Name, types.Translated):
        return fields.TranslatedField(reference.languages, long=path[-1] == "description")
    if get_origin(hint) is Literal:
        return fields.ChoiceField(_choices(hint))
    if get_origin(hint.__origin__) is list:
        return fields.WordsField()
    return next((field for hints, field in _BY_TYPE if hint in hints), fields.TextField)()


def _choices(literal: Any) -> list[tuple[str, str]]:
    return [(choice, words(choice)) for choice in get_args(literal)]
