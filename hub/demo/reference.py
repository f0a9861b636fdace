"""The sample catalogue's categories, attributes, parties and lists."""

import csv
from pathlib import Path
from typing import Any

from django.conf import settings

from catalog import models

Row = dict[str, str]

LANGUAGES = ("en", "es")
_LISTS: dict[str, Any] = {
    "tree": models.CategoryTree,
    "group": models.AttributeGroup,
    "price_list": models.PriceList,
    "label": models.Label,
    "warehouse": models.Warehouse,
    "season": models.Season,
}
_PARTIES = {
    "huerta": ("Huerta Clara Growers", "Valencia", "ES", "2000000010014"),
    "bodega": ("Bodega Lejana Drinks", "Logroño", "ES", "2000000010021"),
    "telar": ("Telar Norte Textiles", "Braga", "PT", "2000000010038"),
    "voltara": ("Voltara Components", "Poznań", "PL", "2000000010045"),
}


def table(name: str) -> list[Row]:
    with Path(__file__).with_name("tables").joinpath(f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def translated(row: Row, prefix: str = "", suffix: str = "") -> dict[str, str]:
    return {language: row[prefix + language] + suffix for language in LANGUAGES}


def create_reference() -> None:
    """Adds what is missing, and changes nothing that is there."""
    for language in set(LANGUAGES) - {settings.HUB_LANGUAGE}:
        models.Language.objects.get_or_create(code=language)
    for code, (name, city, country, gln) in _PARTIES.items():
        details = {"name": name, "city": city, "country": country, "gln": gln}
        roles = {"is_supplier": True, "is_manufacturer": True}
        models.Party.objects.get_or_create(code=code, defaults={**details, **roles})
    for row in table("names"):
        if row["kind"] in _LISTS:
            _named(_LISTS[row["kind"]], row, {})
    _create_categories(_create_attributes())


def _named(model: Any, row: Row, defaults: dict[str, Any], **identity: Any) -> Any:
    defaults = {"name": translated(row), **defaults}
    return model.objects.get_or_create(code=row["code"], defaults=defaults, **identity)[0]


def _create_attributes() -> dict[str, models.Attribute]:
    attributes = {}
    for position, row in enumerate(table("attributes")):
        fields = {name: row[name] for name in ("type", "unit", "importance")}
        group = models.AttributeGroup.objects.get(code=row["group"])
        attributes[row["code"]] = _named(
            models.Attribute, row, {**fields, "group": group, "position": position}
        )
    for position, row in enumerate(table("names")):
        if attribute := attributes.get(row["kind"]):
            _named(models.AttributeOption, row, {"position": position}, attribute=attribute)
    return attributes


def _create_categories(attributes: dict[str, models.Attribute]) -> None:
    categories: dict[str, models.Category] = {}
    for position, row in enumerate(table("categories")):
        place = {"parent": categories.get(row["parent"]), "position": position}
        tree = models.CategoryTree.objects.get(code=row["tree"])
        category = categories[row["code"]] = _named(models.Category, row, place, tree=tree)
        for code in row["requires"].split():
            models.Requirement.objects.get_or_create(category=category, attribute=attributes[code])
