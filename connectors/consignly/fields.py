"""Reading single fields. One that the hub cannot hold costs a warning, not the article."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from catalog.documents import values
from catalog.documents.schema import Values
from catalog.problems import Path, Problem, shown
from connectors.core.wire import Payload


def read(given: Any, clean: Callable[[Any], Any], path: Path, warnings: list[Problem]) -> Any:
    if given is None or given == "":
        return None
    try:
        return clean(given)
    except ValueError as error:
        warnings.append(Problem(path, f"{error} It was left out.", "value_omitted"))
        return None


def one_of(meanings: Mapping[int, str]) -> Callable[[Any], str]:
    def clean(number: Any) -> str:
        if not isinstance(number, int) or number not in meanings:
            raise ValueError(f"Consignly does not document the value {shown(number)}.")
        return meanings[number]

    return clean


def size(given: Any) -> str | None:
    """Zero means not known: Consignly's form demands a weight and a volume."""
    # A computed volume can have more digits than a document holds.
    if isinstance(given, Decimal) and abs(given.adjusted()) < 100:
        given = values.rounded(given)
    digits = values.amount(given)
    return None if digits == "0" else digits


def line(given: Any) -> str:
    return values.text(given, 256)


def barcodes(
    record: Payload, held: Payload, own: Mapping[str, Any], path: Path, warnings: list[Problem]
) -> Values:
    """Of a product or a unit, given how it was last pulled and the hub's `own`.

    A barcode need not be a GTIN, so it is never taken for one.
    """
    barcode, gtin = (str(record.get(key) or "").strip() for key in ("barcode", "gtin"))
    ours = own.get("barcode")
    is_free = ours is None or ours in (barcode, gtin, held.get("barcode"), held.get("gtin"))
    try:
        gtin = values.gtin(gtin) if gtin.strip("0") else ""
    except ValueError as error:
        is_kept = is_free and not barcode
        fate = "is kept as the barcode" if is_kept else "was left out, as there is a barcode"
        warnings.append(Problem((*path, "gtin"), f"{error} It {fate}.", "invalid_gtin"))
        barcode, gtin = gtin if is_kept else barcode, ""
    if is_same_gtin(gtin, own.get("gtin")):
        gtin = own["gtin"]
    # Warehouses scan the GTIN, which tells nothing of another barcode that the hub knows.
    if is_same_gtin(barcode, own.get("gtin")) and not (ours and is_free):
        barcode = ""
    return {"barcode": read(barcode, line, (*path, "barcode"), warnings), "gtin": gtin}


def is_same_gtin(given: Any, gtin: str | None) -> bool:
    return bool(gtin) and values.padded_gtin(str(given or "").strip()) == values.padded_gtin(
        gtin or ""
    )
