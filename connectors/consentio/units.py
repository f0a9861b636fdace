"""Logistics units. Consentio's are flat: each counts its consumer pieces, not the packs inside."""

from catalog.documents import packaging
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.values import rounded
from catalog.problems import Problem, shown
from connectors.consentio.keys import hub_codes
from connectors.consentio.record import without_sentinels
from connectors.core.codes import Codes
from connectors.core.connector import Subject
from connectors.core.wire import Payload

_BOX_TYPE_LENGTH = 256
_FIGURES = ("pieces_per_unit", "net_weight", "box_type_code", "units_per_pallet")


def out(subject: Subject, held: Payload, codes: Codes, *, omit_unweighed: bool) -> list[Payload]:
    article, units = subject.document, []
    theirs = _by_hub_code(held, article, codes)
    for unit in article.get("logistics_units", ()):
        code = unit["code"]
        there, mapped = theirs.pop(code, {}), codes.out("units", code)
        # A weight is required, so other systems give zero for one that they do not know.
        weight = unit.get("net_weight_kg") or ("0" if there.get("net_weight") == "0" else "")
        path = ("logistics_units", code, "net_weight_kg")
        if not weight and omit_unweighed:
            message = f"The unit {shown(code)} was left out: its net weight is unknown."
            subject.warnings.append(Problem(path, message, "unit_omitted"))
            continue
        if not weight:
            message = (
                f"Consentio needs the net weight of the unit {shown(code)}. Add it or the "
                "article's net weight, or set units_without_weight=omit on the connection."
            )
            subject.problems.append(Problem(path, message, "no_net_weight"))
        box = there.get("box_type_code", "")
        if "box_type" in unit or len(box) <= _BOX_TYPE_LENGTH:
            box = codes.out("box_types", unit.get("box_type", ""))
        per_pallet = unit.get("units_per_pallet") or _per_pallet(article, code, there, held)
        units.append(
            {
                "code": there["code"] if there and mapped == code else mapped,
                "net_weight": weight or "0",
                "pieces_per_unit": rounded(packaging.pieces(article, code)),
                **without_sentinels({"box_type_code": box, "units_per_pallet": per_pallet}),
            }
        )
    return units + [unit for unit in theirs.values() if unit["pieces_per_unit"] == "0"]


def back(
    record: Payload, article: Document | None, codes: Codes, warnings: list[Problem]
) -> list[Values]:
    own = {unit["code"]: unit for unit in article.get("logistics_units", ())} if article else {}
    units = []
    for code, unit in _by_hub_code(record, article, codes).items():
        pieces, box = unit["pieces_per_unit"], unit.get("box_type_code", "")
        if pieces == "0":
            message = (
                f"The unit {shown(unit['code'])} holds no pieces, and the hub needs that number. "
                "Enter it in Consentio."
            )
            warnings.append(Problem(("logistics_units", code), message, "value_omitted"))
            if not (article and code in own):
                continue
            pieces = rounded(packaging.pieces(article, code))
        own_box = own[code].get("box_type", "") if code in own else ""
        if len(box) > _BOX_TYPE_LENGTH:
            message = "The box type is too long for the hub. It stays in Consentio only."
            warnings.append(Problem(("logistics_units", code), message, "value_omitted"))
            box = ""
        is_own_box = codes.out("box_types", own_box) == box
        units.append(
            {
                "code": code,
                "quantity": pieces,
                "net_weight_kg": None if unit["net_weight"] == "0" else unit["net_weight"],
                "box_type": own_box if is_own_box else codes.back("box_types", box),
                "units_per_pallet": unit.get("units_per_pallet"),
            }
        )
    return sorted(units, key=lambda unit: unit["code"])


def _by_hub_code(record: Payload, article: Document | None, codes: Codes) -> dict[str, Payload]:
    if not (units := record.get("logistics_units")):
        return {}
    ours = {
        unit["code"]: (
            codes.out("units", unit["code"]),
            (
                rounded(packaging.pieces(article, unit["code"])),
                unit.get("net_weight_kg", "0"),
                codes.out("box_types", unit.get("box_type", "")),
                unit.get("units_per_pallet", ""),
            ),
        )
        for unit in (article.get("logistics_units", ()) if article else ())
        if article
    }
    entries = [(unit["code"], tuple(unit.get(name, "") for name in _FIGURES)) for unit in units]
    names = hub_codes(entries, ours, lambda code: codes.back("units", code), BASE_UNIT)
    return dict(zip(names, units, strict=True))


def _per_pallet(article: Document, code: str, there: Payload, held: Payload) -> str:
    """From the article's pallet, where exactly one holds this unit."""
    pallets = [
        unit["code"]
        for unit in article["logistics_units"]
        if unit.get("type", unit["code"]) == "pallet"
        and any(inner["code"] == code for inner in packaging.chain(article, unit["code"])[1:])
    ]
    if len(pallets) != 1:
        return ""
    # Consentio has this pallet and no figure, so someone there has taken the figure out.
    if there and "units_per_pallet" not in there:
        pieces = rounded(packaging.pieces(article, pallets[0]))
        if any(unit["pieces_per_unit"] == pieces for unit in held["logistics_units"]):
            return ""
    return rounded(
        packaging.base_quantity(article, pallets[0]) / packaging.base_quantity(article, code)
    )
