"""What a mapping needs beside the article: the connection's settings, codes and reference data."""

from collections import defaultdict
from functools import cached_property
from urllib.parse import quote

from catalog.documents.sections import Attachment
from catalog.models import Attribute, VariantAxis
from catalog.querying.lineage import successors
from catalog.reference.snapshot import Reference
from connectors.core.codes import Codes
from connectors.zhi.fields import INDICATED, PREFIX
from connectors.zhi.identifiers import Identifiers, family_identifier
from connectors.zhi.settings import ZhiSettings

_INDICATING = {".".join(field.path): name for name, field in INDICATED.items()}


class Terms:
    def __init__(self, settings: ZhiSettings, codes: Codes, reference: Reference) -> None:
        self.settings = settings
        self.codes = codes
        self.reference = reference
        self.ids = Identifiers(codes, reference, shorten=settings.long_identifiers == "map")

    @cached_property
    def indicated(self) -> dict[str, str]:
        """For each attribute of ZHI's type REF, the field that it shows."""
        found = {
            code: _INDICATING.get(each.field) or each.metadata.get("zhi", {}).get("indicatedField")
            for code, each in self.reference.attributes.items()
        }
        return {code: name for code, name in found.items() if name}

    @cached_property
    def parties_by_name(self) -> dict[str, str]:
        return {str(party): code for code, party in self.reference.parties.items()}

    @cached_property
    def families(self) -> set[str]:
        """The relations by attribute that stand for the hub's own parents."""
        old_codes = defaultdict(list)
        for old, new in successors().items():
            old_codes[new].append(old)
        axes = VariantAxis.objects.values_list("article__code", "attribute__code")
        return {
            family_identifier(code, axis)
            for parent, axis in axes.iterator()
            for code in (parent, *old_codes.get(parent, ()))
        }

    def identifier(self, kind: str, code: str, owner: str = "") -> str:
        """Raises Unfit."""
        return (self.codes if kind == "options" else self.ids).out(kind, code, owner)

    def address_of(self, attachment: Attachment) -> str:
        """Empty for an upload that is not published."""
        root = self.settings.files_url.rstrip("/")
        return attachment.get("url") or (root and f"{root}/{quote(attachment['file'])}")

    def is_sent(self, attribute: Attribute) -> bool:
        """As an attribute: those of the connector's own are fields of the product."""
        if attribute.type == Attribute.Type.REFERENCE:
            return attribute.code in self.indicated
        return not attribute.code.startswith(PREFIX)
