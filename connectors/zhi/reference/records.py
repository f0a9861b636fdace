"""The hub's reference data as ZHI's records. What only ZHI knows is in each row's metadata."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from catalog.documents.paths import pruned
from catalog.documents.values import in_language
from catalog.reference.shapes import cleaned, fields_of
from catalog.reference.snapshot import Ref
from connectors.core.context import Context
from connectors.core.wire import Payload
from connectors.zhi import client, fields, forms, tables
from connectors.zhi.fields import Field
from connectors.zhi.identifiers import Unfit
from connectors.zhi.reference.facts import Known, digest, facts_of, prints_of
from connectors.zhi.terms import Terms
from connectors.zhi.vocabulary import ATTRIBUTE_TYPES

READ_ONLY = (
    "permanent",
    "inCompletenessMask",
    "questionInAttributeGroup",
    "productValues",
    "virtualProducts",
)
# What a record means by a field that it leaves out.
_UNSTATED = {
    "label": {"letter": "A", "color": "yellow"},
    "attribute": {"type": "M", "global": "true", "importance": "0"}
    | {"productCharacteristic": "false", "forSynch": "false"},
    "supplier": {"manufacturer": "false"},
    "category": {"parent": ""},
}
_MEMBER_LISTS = ("attributes", "answersYes", "answersNo")


class Kind(NamedTuple):
    noun: str
    resource: client.Resource
    table: str
    """The hub's kind of reference data."""
    codes: str
    """The kind of code mapping."""
    fields: list[Field]
    pull_rule: str
    mark: str = "zhi"
    """The key in the metadata of a row that was pulled."""

    @property
    def defaults(self) -> Payload:
        return _UNSTATED.get(self.noun, {})

    @property
    def key(self) -> str:
        return "identifier" if self.noun == "category" else self.resource.key


def _columns(table: str, **columns: str) -> list[Field]:
    """Read by the model's own rules, so that a GLN which the hub refuses is kept aside."""
    found = []
    for name, column in columns.items():
        field = fields_of(table)[column]
        is_translated = field.get_default() == {}
        write = forms.by_language if is_translated else tables.as_strings
        form = forms.Form(partial(cleaned, field, stored={}), write)
        found.append(Field(name, (column,), form))
    return found


_BUYER = _columns("party", name="name", gln="gln", duns="duns")
_SUPPLIER = _BUYER + _columns(
    "party",
    manufacturer="is_manufacturer",
    vatId="vat_id",
    postalCode="postal_code",
    contactPerson="contact",
    logo="logo_url",
    mailingList="mailing_list",
    **{
        same: same
        for same in ["street", "city", "country", "phone", "email", "website", "description"]
    },
)
CATEGORY_SEO = _columns(
    "category", title="seo_title", metaDescription="seo_description", metaKeywords="seo_keywords"
)
CATEGORY_WWW = _columns("category", text="description", imageUrl="picture_url")
_NAME = _columns("category", name="name")
_ATTRIBUTE = _columns("attribute", name="name", importance="importance")
_TREE = _columns("tree", categoryTreeName="name")

KINDS = {
    kind.noun: kind
    for kind in (
        Kind(
            "attribute group",
            client.GROUPS,
            "attribute_group",
            "attribute_groups",
            _NAME,
            "attributes",
        ),
        Kind("attribute", client.ATTRIBUTES, "attribute", "attributes", _ATTRIBUTE, "attributes"),
        Kind("label", client.LABELS, "label", "labels", [], "categories"),
        Kind("supplier", client.SUPPLIERS, "party", "parties", _SUPPLIER, "identity"),
        Kind("buyer", client.BUYERS, "party", "parties", _BUYER, "identity", "zhi_buyer"),
        Kind("category tree", client.TREES, "tree", "trees", _TREE, "categories"),
        Kind("category", client.TREES, "category", "categories", _NAME, "categories"),
        Kind("relation", client.RELATIONS, "option", "", _NAME, "attributes"),
    )
}


class Item(NamedTuple):
    """One row of the hub's, as one kind of ZHI's. `owner` is a category's tree."""

    noun: str
    code: str
    owner: str = ""

    @property
    def key(self) -> str:
        return "\t".join(self)


def relation_item(identifier: str) -> Item:
    return Item("relation", identifier, fields.RELATIONS_ATTRIBUTE)


def stated(record: Payload) -> Payload:
    """A record that was read, as the hub would send it. Each product names its own relations."""
    left_out = (*READ_ONLY, "categories", "products")
    found: Payload = tables.as_strings({k: v for k, v in record.items() if k not in left_out})
    for block in forms.listed(found.get("www")):
        if isinstance(block, dict) and isinstance(block.get("imageUrl"), dict):
            block["imageUrl"] = forms.IMAGE.read(block["imageUrl"])
    return found


def remembered(context: Context, records: "Records") -> dict[Item, Known]:
    memory = context.memory.get("reference", {})
    known = {Item(*key.split("\t")): Known.parse(text) for key, text in memory.items()}
    # Release 0.1.0 kept only the digest. Where that still fits, the facts are the hub's own.
    if any(" " not in text for text in memory.values()):
        for item, record in records.of(known).items():
            old = known.get(item)
            if old and not old.prints and not old.is_owed and old.digest == digest(record):
                facts = facts_of(KINDS[item.noun].defaults | record)
                known[item] = old._replace(prints=prints_of(facts))
    return known


def remember(context: Context, known: dict[Item, Known]) -> None:
    memory = {item.key: str(each) for item, each in known.items()}
    if memory != context.memory.get("reference", {}):
        context.remember(reference=memory)


class Records:
    def __init__(self, terms: Terms, language: str) -> None:
        self.terms = terms
        self.reference = terms.reference
        self.language = language

    def row(self, item: Item) -> Any:
        return self.reference.table(KINDS[item.noun].table, item.owner).get(item.code)

    def identifier(self, item: Item) -> str:
        """Raises Unfit."""
        kind = KINDS[item.noun].codes
        return self.terms.ids.out(kind, item.code, item.owner) if kind else item.code

    def unused_but_wanted(self) -> Iterator[Item]:
        """What was pulled; or everything, if the connection says so."""
        everything = self.terms.settings.all_reference_data
        for noun, kind in KINDS.items():
            owners = {
                "category": list(self.reference.trees),
                "relation": [fields.RELATIONS_ATTRIBUTE],
            }
            for owner in owners.get(noun, [""]):
                for code, row in self.reference.table(kind.table, owner).items():
                    has_role = kind.table != "party" or getattr(row, f"is_{noun}")
                    is_own = noun == "attribute group" and code == "zhi"
                    if (
                        noun == "relation"
                        or kind.mark in row.metadata
                        or (everything and has_role and not is_own)
                    ):
                        yield Item(noun, code, owner)

    def used_by(self, product: Payload) -> Iterator[Item]:
        back = self.terms.ids.back
        for each in product.get("attributes", ()):
            yield Item("attribute", back("attributes", each))
        for each in product.get("labels", ()):
            yield Item("label", back("labels", each))
        supplier = product.get("overallInformation", {}).get("supplier")
        if supplier := supplier or self.terms.settings.as_supplier:
            yield Item("supplier", back("parties", supplier))
        for name, chosen in product.get("categories", {}).items():
            yield Item("category tree", tree := back("trees", name))
            yield from (Item("category", back("categories", each, tree), tree) for each in chosen)
        yield from map(relation_item, product.get("relationsByAttribute", ()))

    def of(self, items: Iterable[Item]) -> dict[Item, Payload]:
        """The records of these and of all that they refer to, but for those that cannot go."""
        found: dict[Item, Payload] = {}
        waiting, seen = list(items), set[Item]()
        while waiting:
            if (item := waiting.pop()) in seen or (row := self.row(item)) is None:
                continue
            seen.add(item)
            if self._can_go(item, row):
                with suppress(Unfit):
                    found[item] = self._record(item, row)
                    waiting += self._needs(item, row)
        for item in sorted(found):
            if item.noun == "attribute" and (group := self.row(item).group):
                record = found.get(Item("attribute group", group.code), {})
                name = found[item]["identifier"]
                if name not in members(record):
                    key = "answersYes" if "question" in record else "attributes"
                    record[key] = [*record.get(key, ()), name]
        return found

    def _can_go(self, item: Item, row: Any) -> bool:
        if item.noun == "relation":
            # Only ZHI knows which attribute groups one of its own relations.
            return item.code in row.attribute.metadata.get("zhi_relations", ())
        return item.noun != "attribute" or self.terms.is_sent(row)

    def _needs(self, item: Item, row: Any) -> Iterator[Item]:
        if item.noun == "attribute" and row.group:
            yield Item("attribute group", row.group.code)
        if item.noun == "category":
            yield Item("category tree", item.owner)
            yield from (Item("attribute", code) for code in self._required(item))
            if row.parent:
                yield item._replace(code=row.parent.code)

    def _required(self, item: Item) -> list[str]:
        codes = self.reference.requirements.get(Ref("category", item.code, item.owner), ())
        return sorted(code for code in codes if self.terms.is_sent(self.reference.attributes[code]))

    def _record(self, item: Item, row: Any) -> Payload:
        kind = KINDS[item.noun]
        if item.noun == "relation":
            kept = row.attribute.metadata["zhi_relations"][item.code]
        else:
            kept = row.metadata.get(kind.mark, {})
        columns = {name: value for name, value in vars(row).items() if value not in ("", {})}
        record = tables.write(kind.fields, columns, kept, [])
        record[kind.key] = self.identifier(item)
        # An attribute that could not be pulled cannot be sent, and must not spoil the record.
        for key in record.keys() & {"categoryTreeAttributes", *_MEMBER_LISTS}:
            back, known = self.terms.ids.back, self.reference.attributes
            record[key] = [name for name in record[key] if back("attributes", name) in known]
        if kind.table == "party":
            record.setdefault("name", row.code)
        elif item.noun == "label" and (name := in_language(row.name, self.language)) != row.code:
            record.setdefault("description", name)
        elif item.noun == "attribute":
            record |= self._attribute(row, kept)
        elif item.noun == "category":
            record |= self._category(item, row, columns, kept)
        return dict(pruned(record))

    def _attribute(self, row: Any, kept: Payload) -> Payload:
        if indicated := self.terms.indicated.get(row.code):
            return {"type": "REF", "indicatedField": indicated}
        options = {
            self.terms.codes.out("options", code, row.code): forms.by_language(option.name)
            for code, option in self.reference.options(row.code).items()
        }
        # ZHI's attributes have no unit, and a bare number could be misread.
        unit = forms.by_language({self.language: f"[{row.unit}]"}) if row.unit else None
        return {
            "type": forms.coded(ATTRIBUTE_TYPES).write(row.type),
            "description": kept.get("description", unit),
            "values": [{"identifier": code, "value": name} for code, name in options.items()],
        }

    def _category(self, item: Item, row: Any, columns: Payload, kept: Payload) -> Payload:
        self.terms.ids.out("trees", item.owner)
        line = self.reference.category_path(item.owner, item.code)
        above = [self.identifier(item._replace(code=each.code)) for each in line[:-1]]
        required = []
        for code in self._required(item):
            with suppress(Unfit):
                required.append(self.terms.ids.out("attributes", code))
        first, *others = kept.get("www") or [{}]
        return {
            "parent": above[-1] if above else None,
            "attributes": required,
            "seo": tables.write(CATEGORY_SEO, columns, kept.get("seo", {}), []),
            "www": [tables.write(CATEGORY_WWW, columns, first, []), *others],
        }


def members(group: Payload) -> list[str]:
    return [
        str(name) for key in (*_MEMBER_LISTS, "question") for name in forms.listed(group.get(key))
    ]
