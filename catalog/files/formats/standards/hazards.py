"""Dangerous goods. Files write their codes with spaces and prefixes, or several in one field."""

import re
from collections.abc import Iterable

from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.nodes import Node
from catalog.problems import shown

_FORMS = {
    "un_number": r"(?:UN)?([0-9]{4})",
    "packing_group": r"(I{1,3})",
    "signal_word": r"([DW])(?:ANGER|ARNING)?",
    "pictograms": r"(GHS0[1-9])",
    "hazard_statements": r"((?:EU|AU)?H[0-9]{3}[A-Za-z]{0,2}(?:\+H[0-9]{3})*)",
    "precautionary_statements": r"(P[0-9]{3}(?:\+P[0-9]{3})*)",
}
_SIGNAL_WORDS = {"D": "danger", "W": "warning"}


def read_hazards(
    draft: Draft, shipping_name: dict[str, str], classes: list[str], **fields: Iterable[Node]
) -> None:
    """`fields` are those of the document's section."""
    for name, nodes in fields.items():
        codes = [code for node in nodes for code in _codes(draft, name, node)]
        if name.endswith("s"):
            draft.put(f"dangerous_goods.{name}", codes)
        elif codes:
            draft.put(f"dangerous_goods.{name}", _SIGNAL_WORDS.get(codes[0], codes[0]))
    draft.put("dangerous_goods.shipping_name", shipping_name)
    draft.put("dangerous_goods.hazard_classes", [{"standard": "adr", "name": c} for c in classes])
    if "un_number" in draft.values.get("dangerous_goods", ()):
        draft.put("dangerous_goods.dangerous", True)


def _codes(draft: Draft, name: str, node: Node) -> list[str]:
    text = node.text.replace(" ", "")
    # The letters after a hazard statement's number differ by case.
    parts = re.split("[,;|]", text if name == "hazard_statements" else text.upper())
    found = [re.fullmatch(_FORMS[name], part) for part in parts if part.strip("-")]
    if not all(found):
        message = f"{node.name}: {shown(node.text)} is not one of the standard's codes."
        draft.refuse(f"dangerous_goods.{name}", message)
    return [match[1] for match in found if match]
