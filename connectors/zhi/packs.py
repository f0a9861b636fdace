"""Logistics units as ZHI's packs, which are flat and have no code."""

from fractions import Fraction

from catalog.documents import packaging
from catalog.documents.schema import Document
from catalog.documents.values import rounded
from catalog.problems import Problem
from connectors.core.wire import Payload
from connectors.zhi import fields, likeness, tables
from connectors.zhi.terms import Terms

SECTION = "packingInformation"
DEFAULTS = {"packageBreak": "false", "packingParts": "1"}


def written(article: Document, terms: Terms, warnings: list[Problem]) -> dict[str, Payload]:
    """By the unit's code."""
    found, kept = {}, tables.Kept(article.get("metadata"))
    for unit in article.get("logistics_units", ()):
        code = unit["code"]
        source = {
            **unit,
            "type": terms.codes.out("box_types", unit.get("type", code)),
            "quantity": rounded(packaging.base_quantity(article, code)),
        }
        if "type" not in unit and code.startswith(fields.PREFIX):
            del source["type"]
        rest, path = kept.at(f"{SECTION} {code}"), ("logistics_units", code)
        found[code] = tables.write(fields.PACKING, source, rest, warnings, path)
    return found


def known_again(packs: list[Payload], article: Document, terms: Terms) -> dict[int, str]:
    """The code of the article's unit, by the position of each pack that stands for one."""
    ours = {code: _facts(pack) for code, pack in written(article, terms, []).items()}
    return likeness.paired([_facts(pack) for pack in packs], ours, _distance)


def _facts(pack: Payload) -> Payload:
    unit, rest = tables.read(fields.PACKING, pack, SECTION, [])
    stated = {k: v for k, v in rest.items() if v != DEFAULTS.get(k) and not k.endswith("Unit")}
    return {"rest": stated, **unit} if stated else unit


def _distance(pack: Payload, own: Payload) -> tuple[bool, int, Fraction] | None:
    differences = likeness.differing(pack, own)
    if "quantity" not in pack or (len(differences) > 1 and differences >= pack.keys()):
        return None
    if "gtin" in pack and "gtin" in own and differences >= {"gtin", "quantity"}:
        return None
    counts = Fraction(pack["quantity"]), Fraction(own.get("quantity", 1))
    shares_gtin = "gtin" in pack and "gtin" not in differences
    return len(differences) > 1 and not shares_gtin, len(differences), max(counts) / min(counts)
