"""The targets that a person can choose from, with their labels."""

from collections.abc import Iterator

from django.conf import settings

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import DEFAULT_PRICE_LIST, MAIN_TREE
from catalog.files.fields import ANY_KEY, FIELDS, PART_FIELDS, Kind
from catalog.files.reference import headers
from catalog.files.targets import LINK_TYPES
from catalog.models.lists import language_name
from catalog.reference.snapshot import Reference

Choice = tuple[str, str]
"""A target and its label."""

_UNITS = ("case", "inner", "pallet")
_WORDS = {
    "gtin": "GTIN",
    "kg": "(kg)",
    "mm": "(mm)",
    "m3": "(m³)",
    "c": "(°C)",
    "percent": "(%)",
    **{word: word.upper() for word in ("vat", "un", "url", "seo", "etim", "lca", "uuid")},
    "ph": "pH",
}
_LABELS = {
    "content": "Content, such as 0,75 l",
    "pack": "Pack, such as 6 x 750 ml",
    "language": "Language of the row's texts",
    "supplier_code": "Supplier's code",
    "manufacturer_code": "Manufacturer's code",
    "parent": "Parent's code",
    "path": "Path, such as Wine > Red",
}


def target_choices(reference: Reference, section: str | None = None) -> dict[str, list[Choice]]:
    """By group. For a file of logistics units or of rates, give that section."""
    if section:
        keys = ("code", "supplier_code", "supplier")
        article = [(key, _label(key)) for key in keys]
        return {"Article": article, _label(section): _part(section, section)}
    groups: dict[str, list[Choice]] = {}
    for group, choice in _choices(reference):
        groups.setdefault(group, []).append(choice)
    return groups


def record_choices(reference: Reference, kind: str) -> dict[str, list[Choice]]:
    """For a file of categories, attributes or options."""
    choices = []
    for name in headers.targets(kind):
        for language in reference.languages if headers.is_translated(kind, name) else [""]:
            label = f"{_label(name)} ({language_name(language)})" if language else _label(name)
            choices.append((headers.RecordColumn(name, language).header, label))
    return {"": choices}


def _choices(reference: Reference) -> Iterator[tuple[str, Choice]]:
    fields = [
        (path, field.kind)
        for path, field in FIELDS.items()
        if field.kind is not Kind.JSON and ANY_KEY not in path
    ]
    own = [(path, kind) for path, kind in fields if len(path) == 1 or path[0] == "content"]
    for path, kind in own:
        name = ".".join(path)
        for choice in _by_language(name, _label(name), kind is Kind.TRANSLATED, reference):
            yield "Article", choice
    yield "Categories", ("category", "Category, such as Wine > Red")
    for code, tree in reference.trees.items():
        if code != MAIN_TREE:
            yield "Categories", (f"category.{code}", f"Category in {tree}")
        yield "Categories", (f"categories.{code}", f"Category codes in {tree}")
    for code in dict.fromkeys((DEFAULT_PRICE_LIST, *reference.price_lists)):
        group = f"Price list {reference.price_lists.get(code, code)}"
        for choice in _part("rates", f"rates.{code}", ("price_list", "unit")):
            yield group, choice
        for unit in _UNITS:
            yield group, (f"rates.{code}.{unit}.price", f"Price for each {unit}")
    for unit in _UNITS:
        for choice in _part("logistics_units", f"logistics_units.{unit}", ("code",)):
            yield unit.capitalize(), choice
    for code, attribute in reference.attributes.items():
        if attribute.type != AttributeType.REFERENCE:
            is_translated = attribute.type == AttributeType.TRANSLATED_TEXT
            for choice in _by_language(
                f"attributes.{code}", str(attribute), is_translated, reference
            ):
                yield "Attributes", choice
    for section, types in LINK_TYPES.items():
        for each in types:
            yield _label(section), (f"{section}.{each}", _label(each))
    for path, kind in fields:
        if (path, kind) not in own:
            for choice in _by_language(
                ".".join(path), _label(path[-1]), kind is Kind.TRANSLATED, reference
            ):
                yield _label(path[0]), choice
    for section, group in (
        ("logistics_units", "A row for each pack"),
        ("rates", "A row for each price"),
    ):
        for choice in _part(section, section):
            yield group, choice


def _part(section: str, prefix: str, without: tuple[str, ...] = ()) -> list[Choice]:
    return [
        (f"{prefix}.{name}", _label(name)) for name in PART_FIELDS[section] if name not in without
    ]


def _by_language(
    target: str, label: str, is_translated: bool, reference: Reference
) -> Iterator[Choice]:
    yield target, label
    for language in reference.languages if is_translated else ():
        if language != settings.HUB_LANGUAGE:
            yield f"{target}.{language}", f"{label} ({language_name(language)})"


def _label(name: str) -> str:
    words = " ".join(_WORDS.get(word, word) for word in name.replace(".", "_").split("_"))
    return _LABELS.get(name) or (words if words == "pH" else words[0].upper() + words[1:])
