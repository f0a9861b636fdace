"""What a product and a trade item state in the same way."""

from catalog.etim_codes import ATTACHMENT_TYPES
from catalog.files.formats.standards.conventions import feature_unit
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.features import Feature, code_for
from catalog.files.formats.standards.nodes import Node
from catalog.problems import shown

_STATUSES = {
    "ACTIVE": "active",
    "PLANNED WITHDRAWAL": "active",
    "PRE-LAUNCH": "draft",
    "ON HOLD": "inactive",
    "OBSOLETE": "inactive",
}
# Version 1 had a type for each kind of declaration.
_ATTACHMENT_TYPES = ATTACHMENT_TYPES | {f"ATX00{n}": "declaration" for n in range(5, 10)}


def translations(draft: Draft, node: Node, key: str) -> dict[str, str]:
    """From a list of objects that each hold a language and, under the list's own key, a text."""
    texts = {}
    for each in node.all(key):
        if text := each.text or each.get(key):
            texts[draft.conventions.language_of(each.get("Language"))] = text
    return texts


def read_status(draft: Draft, node: Node) -> None:
    status = _STATUSES.get(node.text.upper().replace("_", " "))
    if node.text and not status:
        draft.refuse("status", f"{node.name}: {shown(node.text)} is not a status of the standard.")
    draft.put("status", status)


def read_attachments(draft: Draft, attachments: list[Node]) -> None:
    for attachment in sorted(attachments, key=lambda a: a.get("AttachmentOrder").rjust(9, "0")):
        kind = _ATTACHMENT_TYPES.get(attachment.get("AttachmentType"), "other")
        for details in attachment.all("AttachmentDetails"):
            languages = map(draft.conventions.language_of, details.texts("AttachmentLanguage"))
            address = details.one("AttachmentUri")
            address.is_read = draft.attach(
                kind,
                address.text.replace(" ", "%20"),
                title=translations(draft, details, "AttachmentDescription"),
                languages=sorted(set(languages)),
                issued_on=draft.day(details.one("AttachmentIssueDate"), "attachments"),
                expires_on=draft.day(details.one("AttachmentExpiryDate"), "attachments"),
            )


def read_country_fields(draft: Draft, holder: Node, level: str) -> None:
    """`level` is Product or Item."""
    prefix = f"CS{level}Characteristic"
    for node in holder.all(f"{level}CountrySpecificFields"):
        written = node.get(f"{prefix}Code")
        ends = [end for key in ("Lower", "Upper") if (end := node.get(f"{prefix}ValueRange{key}"))]
        plain = node.get(*(f"{prefix}Value{key}" for key in ("Boolean", "Numeric", "Select")))
        texts = {"": ends or [plain]} if ends or plain else {}
        for each in node.all(f"{prefix}ValueSet"):
            language = draft.conventions.language_of(each.get("Language"))
            if members := [each.text] if each.text else each.texts(f"{prefix}ValueSet"):
                texts.setdefault(language, []).extend(members)
        for language, text in translations(draft, node, f"{prefix}ValueString").items():
            texts[language] = [text]
        node.is_read = bool(code_for(written) and texts)
        if node.is_read:
            name = translations(draft, node, f"{prefix}Name") or {"en": written}
            unit = feature_unit(node.get(f"{prefix}ValueUnitCode"))
            draft.features.append(Feature(code_for(written), name, texts, unit, len(ends) == 2))
