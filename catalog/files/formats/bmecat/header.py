"""What a catalogue's header says about all its articles."""

from dataclasses import dataclass
from urllib.parse import quote

from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.conventions import Conventions
from catalog.files.formats.standards.nodes import Node

_ADDRESS = {
    "street": "STREET",
    "postal_code": "ZIP",
    "city": "CITY",
    "country": "COUNTRY_CODED",
    "contact": "CONTACT",
    "phone": "PHONE",
    "email": "EMAIL",
    "website": "URL",
    "vat_id": "VAT_ID",
}
_WEB = ("http://", "https://")


@dataclass(frozen=True)
class Header:
    transaction: str
    conventions: Conventions
    defaults: Node
    """The CATALOG element. Its dates and price factor hold where a price has none."""
    supplier: str
    parties: dict[str, Node]
    """By each of their ids."""
    currency: str
    mime_root: str

    @classmethod
    def of(cls, header: Node, transaction: str, catalogue: Catalogue) -> "Header":
        if transaction.startswith("T_UPDATE"):
            catalogue.holds_only_changes()
        defaults = header.one("CATALOG")
        languages = sorted(defaults.all("LANGUAGE"), key=lambda n: n.attribute("default") != "true")
        conventions = Conventions.of(catalogue.incoming, (node.text for node in languages))
        listed = header.all("PARTIES/PARTY")
        parties = {each: party for party in listed for each in party.texts("PARTY_ID")}
        suppliers = [party for party in listed if "supplier" in party.texts("PARTY_ROLE")]
        supplier = parties.get(header.get("SUPPLIER_IDREF")) or header.one("SUPPLIER")
        if not supplier.children and suppliers:
            supplier = suppliers[0]
        code = company(supplier, "supplier", catalogue)
        currency, mime_root = defaults.get("CURRENCY"), defaults.get("MIME_ROOT")
        return cls(transaction, conventions, defaults, code, parties, currency, mime_root)

    @property
    def is_update(self) -> bool:
        return self.transaction.startswith("T_UPDATE")

    def address_of(self, source: str) -> str:
        """A file's name is relative to MIME_ROOT, which may be a folder instead of an address."""
        if source.lower().startswith(_WEB):
            return source.replace(" ", "%20")
        if not source or not self.mime_root.lower().startswith(_WEB):
            return ""
        path = source.replace("\\", "/").removeprefix("./").lstrip("/")
        return f"{self.mime_root.rstrip('/')}/{quote(path, safe='/%?&=:+,@()')}"


def company(node: Node, role: str, catalogue: Catalogue) -> str:
    """The code of the party that a SUPPLIER or PARTY element describes."""
    ids = [*node.all("SUPPLIER_ID"), *node.all("PARTY_ID")]
    by_type = {each.attribute("type"): each.text for each in ids}
    name = node.get("SUPPLIER_NAME", "ADDRESS/NAME")
    for each in ids:
        each.is_read = each.attribute("type") in ("gln", "iln", "duns") or not name
    return catalogue.party(
        role,
        name or next((each.text for each in ids), ""),
        gln=by_type.get("gln") or by_type.get("iln", ""),
        duns=by_type.get("duns", ""),
        **{field: node.get(f"ADDRESS/{key}") for field, key in _ADDRESS.items()},
    )
