"""How a read may differ from what was written, as far as the reference leaves that open."""

import re
from typing import Any

from connectors.zhi.sandbox.account import Record

_DECIMALS = """
    netLength netWidth netHeight netDiameter netWeight netVolume netWeightOfHazardousSubstances
    volumeOfHazardousSubstances lithiumAmount batteryEnergy factorOfCustomsCommodityCode quantityMin
    quantityInterval contentUnitQuantity quantity length width height diameter weight vat listPrice
    customerSpecificPrice recommendedRetailPrice priceUnitFactor priceQuantity
"""
_PRICE = {"priceQuantity": "1", "priceUnitFactor": "1", "priceOnRequest": "false"}
_PACK = {"packageBreak": "false", "packingParts": "1", "dimensionUnit": "MMT", "weightUnit": "KGM"}
_ORDER = {"quantityMin": "1", "quantityInterval": "1"}


def product(held: Record, attributes: dict[str, Record], etim_version: str) -> Record:
    order = {**_ORDER, **held.get("orderInformation", {})}
    unit = {"priceUnit": order["orderUnit"]} if "orderUnit" in order else {}
    filled = held | {
        "overallInformation": {"productStatus": "ACTIVE", **held["overallInformation"]},
        "orderInformation": order,
        "packingInformation": [_PACK | each for each in held.get("packingInformation", ())],
        "priceInformation": [_PRICE | unit | each for each in held.get("priceInformation", ())],
        "mime": [
            {"mimeCode": "MD99", "mimeSource": {"pl": each.get("uri", "")}}
            for each in held.get("attachments", ())
        ],
        "creationDate": "2020-06-01 08:00:00",
        "createdBy": "api",
    }
    etim = {"version": "9", **held.get("etimDescription", {})}
    features = {code: _padded(value) for code, value in etim.get("features", {}).items()}
    # Each version of ETIM has a classification of its own.
    classified = etim | {"features": features} if etim["version"] == etim_version else {}
    values = {
        name: _padded(value)
        if attributes.get(name, {}).get("type") in ("N", "R")
        else turned(value)
        for name, value in held["attributes"].items()
    }
    etim = {**classified, "version": etim_version}
    return {**turned(filled), "etimDescription": etim, "attributes": values}


def turned(value: Any, name: str = "") -> Any:
    """With padded numbers, and in reverse order, except for blocks of web content."""
    if isinstance(value, dict):
        return {key: turned(value[key], key) for key in reversed(value)}
    if isinstance(value, list):
        return [turned(each) for each in (value if name == "www" else reversed(value))]
    return _padded(value) if name in _DECIMALS.split() else value


def _padded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_padded, value))
    if match := re.fullmatch(r"(-?[0-9]+)(?:\.([0-9]+))?", str(value)):
        return f"{match[1]}.{match[2] or '':0<2}"
    return value
