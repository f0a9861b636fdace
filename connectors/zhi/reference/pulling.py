"""ZHI's reference data, merged into the hub's. Nothing is removed."""

from collections.abc import Callable, Iterator

from catalog.documents.paths import pruned
from catalog.documents.schema import Values
from catalog.models import Attribute, CatalogState
from catalog.problems import Problem, shown
from catalog.reference.records import upsert_records
from catalog.reference.snapshot import Ref, current_reference
from catalog.writing import Finding
from catalog.writing.recording import Recorder
from catalog.writing.references import References
from connectors.core.context import Context
from connectors.core.wire import Payload, dumps
from connectors.zhi import client, fields, forms, long_tail, tables
from connectors.zhi.client import Api
from connectors.zhi.reference.records import (
    CATEGORY_SEO,
    CATEGORY_WWW,
    KINDS,
    READ_ONLY,
    Item,
    Records,
    digest,
    members,
    relation_item,
)
from connectors.zhi.terms import Terms
from connectors.zhi.vocabulary import ATTRIBUTE_TYPES

_DEFAULTS = {
    "letter": "A",
    "color": "yellow",
    "global": "true",
    "productCharacteristic": "false",
    "forSynch": "false",
}


class ReferencePull:
    def __init__(self, context: Context, api: Api, records: Callable[[], Records]) -> None:
        """`records` gives the hub's side as it is at that moment."""
        self.context = context
        self.records = records
        self.theirs = {each: api.records(each, api.identifiers(each)) for each in client.RESOURCES}
        self.findings: list[Finding] = []
        self.digests: dict[str, str] = dict(context.memory.get("reference", {}))
        self.known = [Item(*key.split("\t")) for key in self.digests]
        self.ours = records().of(self.known)
        self.unsent = {
            item
            for item, record in self.ours.items()
            if self.digests.get(item.key) != digest(record) and context.connection.has_pushed
        }

    def run(self, references: References, *, dry_run: bool) -> list[Finding]:
        taken: list[Item] = []
        recorder = references.recorder
        assert recorder
        for noun, kind in KINDS.items():
            self.context.reference = current_reference()
            records = self.records()
            rows = dict(self._rows(noun, records))
            if noun == "attribute" and dry_run:
                # A preview saves no attribute, and yet its articles need their types.
                for row in rows.values():
                    shape = {key: row[key] for key in ("code", "type", "field", "metadata")}
                    references.suggest(Attribute(**shape))
            if dry_run or not rows:
                continue
            if noun == "relation":
                long_tail.install_group(recorder)
                holder = {
                    Item("attribute", fields.RELATIONS_ATTRIBUTE): _holder(rows, records.terms)
                }
                taken += rows if self._save("attribute", holder, recorder) else ()
            else:
                taken += self._save(kind.table, rows, recorder)
        self.context.reference = current_reference()
        references.refresh(CatalogState.current())
        if taken:
            now = self.records().of([*self.known, *taken])
            self.digests |= {item.key: digest(now[item]) for item in taken if item in now}
            self.context.remember(reference=self.digests)
        return self.findings

    def _save(self, table: str, rows: dict[Item, Values], recorder: Recorder) -> list[Item]:
        items = list(rows)
        errors = upsert_records(table, rows.values(), recorder).errors
        for error in errors:
            self._note(items[(error.row or 1) - 1], error.message)
        failed = {error.row for error in errors}
        return [item for number, item in enumerate(items, 1) if number not in failed]

    def _note(self, item: Item, why: str) -> None:
        message = f"ZHI's {item.noun} {shown(item.code)} was not taken. {why}"
        self.findings.append(Finding.of(Problem((), message, "reference_not_taken")))

    def _rows(self, noun: str, records: Records) -> Iterator[tuple[Item, Values]]:
        kind, connection = KINDS[noun], self.context.connection
        rule = connection.pull_rules.get(kind.pull_rule, "overwrite")
        overwrites = rule == "overwrite" and not connection.needs_review
        for position, (item, record) in enumerate(self._listed(noun, records.terms)):
            stored = records.row(item)
            if stored is not None and (not overwrites or item in self.unsent):
                continue
            record = tables.as_strings(record)
            # ZHI's own labels cannot be edited, so they come only with a product that has them.
            is_built_in = noun == "label" and record.get("permanent") == "true"
            if is_built_in or (item in self.ours and _stated(self.ours[item]) == _stated(record)):
                continue
            record = {k: v for k, v in record.items() if k not in READ_ONLY}
            try:
                row, rest = tables.read(kind.fields, record, noun, [])
                del rest[kind.key]
                row |= self._particulars(item, rest, records.terms)
            except (AttributeError, LookupError, TypeError, ValueError) as error:
                self._note(item, str(error))
                continue
            if stored is None and kind.table in ("attribute_group", "attribute", "category"):
                row["position"] = position
            if stored is None and noun == "label":
                row["name"] = item.code
            yield item, {**row, "code": item.code, "metadata": {kind.mark: rest}}

    def _listed(self, noun: str, terms: Terms) -> Iterator[tuple[Item, Payload]]:
        kind, back = KINDS[noun], terms.ids.back
        for name, record in self.theirs[kind.resource].items():
            if noun == "category":
                tree = back("trees", name)
                for each in forms.listed(record.get("categories")):
                    if isinstance(each, dict) and "identifier" in each:
                        code = back("categories", str(each["identifier"]), tree)
                        yield Item(noun, code, tree), each
            elif noun != "relation":
                yield Item(noun, back(kind.codes, name)), record
            elif name not in terms.families:
                yield relation_item(name), record

    def _particulars(self, item: Item, rest: Payload, terms: Terms) -> Values:
        """The rest of the row. What it uses is taken out of `rest`."""
        match item.noun:
            case "supplier" | "buyer":
                return {f"is_{item.noun}": True}
            case "attribute":
                return self._attribute(item, rest, terms)
            case "category":
                return _category(item, rest, terms)
            case "category tree":
                rest.pop("categories", None)
            case "relation":
                # Each product says which relations it is in.
                rest.pop("products", None)
        return {}

    def _attribute(self, item: Item, rest: Payload, terms: Terms) -> Values:
        if item.code.startswith(fields.PREFIX) or {*item.code} & {*".[]"}:
            raise ValueError("No attribute of the hub's can have that code. Map one to it.")
        row: Values = {
            "type": forms.coded(ATTRIBUTE_TYPES).read(rest.pop("type", "M")),
            "field": "",
        }
        if row["type"] == "reference":
            shows = fields.INDICATED.get(rest["indicatedField"])
            if shows and shows.path[0] != "attributes":
                row["field"] = ".".join(shows.path)
            else:
                row["type"] = "text"
        stored = terms.reference.attributes.get(item.code)
        if stored and stored.type != row["type"]:
            raise ValueError(f"The hub's is of the type {stored.type}. Map another to it.")
        row["options"] = [
            {
                "code": terms.codes.back("options", each["identifier"], item.code),
                "name": each.get("value", {}),
            }
            for each in rest.pop("values", ())
        ]
        name = terms.ids.out("attributes", item.code)
        groups = self.theirs[client.GROUPS]
        codes = [
            terms.ids.back("attribute_groups", k) for k in groups if name in members(groups[k])
        ]
        if codes := [code for code in codes if code in terms.reference.table("attribute_group")]:
            row["group"] = codes[0]
        return row


def _stated(record: Payload) -> Payload:
    """Without what ZHI fills in by itself, a tree's categories, or the order of options."""
    return {
        key: sorted(map(dumps, forms.listed(value))) if key == "values" else value
        for key, value in (pruned(tables.as_strings(record)) or {}).items()
        if key not in (*READ_ONLY, "categories") and value != _DEFAULTS.get(key)
    }


def _category(item: Item, rest: Payload, terms: Terms) -> Values:
    back = terms.ids.back
    seo, rest["seo"] = tables.read(CATEGORY_SEO, rest.get("seo", {}), "seo", [])
    first, *others = rest.get("www") or [{}]
    if "imageUrl" in first:
        first["imageUrl"] = forms.IMAGE.read(first["imageUrl"])
    www, first = tables.read(CATEGORY_WWW, first, "www", [])
    rest["www"] = [first, *others]
    named = {back("attributes", name) for name in rest.pop("attributes", ())}
    required = named & terms.reference.attributes.keys()
    required.update(terms.reference.requirements.get(Ref("category", item.code, item.owner), ()))
    parent = rest.pop("parent", "")
    return {
        **seo,
        **www,
        "tree": item.owner,
        "parent": parent and back("categories", parent, item.owner),
        "required_attributes": sorted(required),
    }


def _holder(relations: dict[Item, Values], terms: Terms) -> Values:
    """ZHI's own relations are the options of one attribute: a product may be in any number."""
    stored = terms.reference.attributes.get(fields.RELATIONS_ATTRIBUTE)
    kept = dict(stored.metadata.get("zhi_relations", {})) if stored else {}
    kept |= {item.code: row["metadata"]["zhi"] for item, row in relations.items()}
    new = {} if stored else {**long_tail.definition(long_tail.RELATIONS), "group": "zhi"}
    return {
        **new,
        "code": fields.RELATIONS_ATTRIBUTE,
        "metadata": {"zhi_relations": kept},
        "options": [
            {"code": row["code"], "name": row.get("name", {})} for row in relations.values()
        ],
    }
