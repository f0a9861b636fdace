"""What one of a unit holds, as a package description. A recipe's cost follows from it."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import NamedTuple

from catalog.documents import packaging
from catalog.documents.schema import Document
from catalog.documents.values import plain, rounded
from catalog.measures import MEASURES, Dimension, convert, convertible
from connectors.apicbase import units
from connectors.core.wire import Payload

_ROUNDING = Fraction(1, 100)
"""A net weight as near to the content as this is that content, rounded: 12 oz as 0.34 kg."""


class _Level(NamedTuple):
    """A pack, or the base unit, and how many of the next level it holds."""

    quantity: Decimal
    gtin: str | None


class Package(NamedTuple):
    description: Payload
    dimension: Dimension


def package_of(article: Document, unit: str, *, priced_by_weight: bool) -> Package | None:
    """In a volume, else a weight, else the content's pieces. None if the article tells none."""
    levels, weight = _levels(article, unit), _weight(article, unit)
    content = article.get("content")
    if not (content and (listed := units.listed(content["quantity"], content["unit"]))):
        return _spread(levels, weight, "kg") if weight else None
    stated = Package(_nested(levels, *listed), MEASURES[content["unit"]].dimension)
    if not (weight and _goes_by_weight(article, unit, weight, priced_by_weight)):
        return stated
    if stated.dimension is Dimension.COUNT and listed[0] > 1:
        levels[-1:] = [_Level(listed[0], article.get("gtin")), _Level(Decimal(1), None)]
    return _spread(levels, weight, "kg") or stated


def in_pieces(article: Document, unit: str) -> Package:
    levels = _levels(article, unit)
    package = _spread(levels, packaging.pieces(article, unit), "piece")
    return package or Package(_nested(levels, Decimal(1), "piece"), Dimension.COUNT)


def is_contradictory(article: Document, unit: str) -> bool:
    """Whether the content is a weight, and the unit's net weight is another."""
    held, weight = _content_kg(article, unit), packaging.net_weight_kg(article, unit)
    return bool(held and weight and abs(held - weight) > weight * _ROUNDING)


def as_string(description: Payload) -> str:
    """Always in one pattern, as Apicbase demands: 4 x 5 x 80 g."""
    quantity = plain(Decimal(description["quantity"]))
    if inner := description.get("package"):
        return f"{quantity} x {as_string(inner)}"
    return f"{quantity} {description['unit_name']}"


def gtins_in(row: Payload) -> set[str]:
    inner = row.get("package_description") or row.get("package")
    return ({row["gtin"]} if "gtin" in row else set()) | (gtins_in(inner) if inner else set())


def _levels(article: Document, unit: str) -> list[_Level]:
    packs = packaging.chain(article, unit)
    return [
        *(_Level(Decimal(each["quantity"]), each.get("gtin")) for each in packs),
        _Level(Decimal(1), article.get("gtin")),
    ]


def _content_kg(article: Document, unit: str) -> Fraction:
    """Zero unless the content is a weight."""
    content = article.get("content")
    if not (content and convertible(content["unit"], "kg")):
        return Fraction(0)
    return convert(content["quantity"], content["unit"], "kg") * packaging.base_quantity(
        article, unit
    )


def _weight(article: Document, unit: str) -> Fraction | None:
    """The unit's net weight; else its share of the packs' weights, if those agree."""
    if weight := packaging.net_weight_kg(article, unit):
        return weight
    shares = {
        Fraction(pack["net_weight_kg"]) / packaging.base_quantity(article, pack["code"])
        for pack in article.get("logistics_units", ())
        if "net_weight_kg" in pack
    }
    return shares.pop() * packaging.base_quantity(article, unit) if len(shares) == 1 else None


def _goes_by_weight(article: Document, unit: str, weight: Fraction, priced_by_weight: bool) -> bool:
    """Whether the net weight tells a kitchen more than the content does."""
    measure = MEASURES[article["content"]["unit"]]
    if measure.dimension is Dimension.MASS:
        # The hub's prices follow the net weight, where the two differ.
        if priced_by_weight:
            return rounded(_content_kg(article, unit)) != rounded(weight)
        return is_contradictory(article, unit)
    if measure.dimension is Dimension.VOLUME:
        return priced_by_weight and article.get("variable_weight", False)
    return priced_by_weight or measure.dimension is Dimension.COUNT


def _spread(levels: list[_Level], total: Fraction, measure: str) -> Package | None:
    """With as many levels as divide the total exactly: a third of a kilogram has no decimal."""
    for depth in range(len(levels), 0, -1):
        count = prod(Fraction(level.quantity) for level in levels[: depth - 1])
        if each := units.listed(total / count, measure):
            return Package(_nested(levels[:depth], *each), MEASURES[measure].dimension)
    return None


def _nested(levels: Sequence[_Level], quantity: Decimal, unit_name: str) -> Payload:
    """The last level holds that quantity."""
    level, *inside = levels
    description: Payload = (
        {"quantity": level.quantity, "package": _nested(inside, quantity, unit_name)}
        if inside
        else {"quantity": quantity, "unit_name": unit_name}
    )
    return {**description, "gtin": level.gtin} if level.gtin else description
