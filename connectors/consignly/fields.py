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


def barcodes(record: Payload, path: Path, warnings: list[Problem]) -> Values:
    """A barcode need not be a GTIN, so it is never taken for one."""
    barcode, gtin = (str(record.get(key) or "").strip() for key in ("barcode", "gtin"))
    try:
        return {"barcode": barcode, "gtin": values.gtin(gtin) if gtin.strip("0") else None}
    except ValueError as error:
        fate = "was left out, as there is a barcode" if barcode else "is kept as the barcode"
        warnings.append(Problem((*path, "gtin"), f"{error} It {fate}.", "invalid_gtin"))
        return {"barcode": barcode or gtin}
