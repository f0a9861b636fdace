"""A record of ZHI's as a row of the hub's, and the edit that turns one such row into another."""

from typing import Any

from catalog.documents.paths import pruned
from catalog.documents.schema import Values
from catalog.reference.snapshot import Ref
from connectors.core.wire import Payload
from connectors.zhi import fields, forms, tables
from connectors.zhi.reference.records import CATEGORY_SEO, CATEGORY_WWW, KINDS, Item
from connectors.zhi.terms import Terms
from connectors.zhi.vocabulary import ATTRIBUTE_TYPES


def row_of(item: Item, record: Payload, terms: Terms) -> tuple[Values, Payload]:
    """Its columns, and what is kept in its metadata. Raises ValueError."""
    kind = KINDS[item.noun]
    row, rest = tables.read(kind.fields, pruned(record), item.noun, [])
    del rest[kind.key]
    if item.noun == "attribute":
        row |= _attribute(item, rest, terms)
    elif item.noun == "category":
        row |= _category(item, rest, terms)
    return row, rest


def edit(item: Item, stored: Any, ours: Payload, wanted: Payload, terms: Terms) -> Values:
    """What makes the hub's record `wanted`. Both are read alike, and only what differs is given."""
    (old, old_rest), (new, new_rest) = row_of(item, ours, terms), row_of(item, wanted, terms)
    mark, found = KINDS[item.noun].mark, Values()
    if item.noun == "relation":
        kept = stored.attribute.metadata["zhi_relations"][item.code]
    else:
        kept = stored.metadata.get(mark, {})
    if item.noun == "label" and "description" in old_rest.keys() - kept.keys():
        # The description is the label's name, in one of its languages.
        said, name = old_rest.pop("description"), new_rest.pop("description", None)
        tags = [tag for tag, text in stored.name.items() if text == said]
        found |= {"name": {tags[0]: name}} if name != said else {}
    if item.noun == "attribute group" and "attributes" not in kept:
        # Each attribute names its own group.
        new_rest["attributes"] = old_rest.get("attributes")
    for column in _differing(old, new):
        before, after = old.get(column), new.get(column)
        if column == "options":
            found[column] = _options(item, before or [], after or [], terms)
        elif column == "required_attributes":
            required = terms.reference.requirements.get(Ref("category", item.code, item.owner), ())
            found[column] = sorted({*required} - {*(before or ())} | {*(after or ())})
        elif isinstance(own := getattr(stored, column), dict):
            found[column] = _texts(before or {}, after or {}, own)
        else:
            found[column] = after
    if changed := _differing(old_rest, new_rest):
        found["metadata"] = {mark: pruned(kept | {key: new_rest.get(key) for key in changed}) or {}}
    return {column: value for column, value in found.items() if (column, value) != ("options", [])}


def _differing(old: Values, new: Values) -> list[str]:
    return [key for key in old | new if pruned(old.get(key)) != pruned(new.get(key))]


def _texts(old: Values, new: Values, own: Values) -> Values:
    return forms.retagged({tag: new.get(tag) for tag in _differing(old, new)}, own)


def _options(item: Item, old: list[Values], new: list[Values], terms: Terms) -> list[Values]:
    """None is removed, because articles may have it."""
    names, stored = {each["code"]: each["name"] for each in old}, terms.reference.options(item.code)
    found = []
    for option in new:
        if (code := option["code"]) not in names or code not in stored:
            found.append(option)
        elif name := _texts(names[code], option["name"], stored[code].name):
            found.append({"code": code, "name": name})
    return found


def _attribute(item: Item, rest: Payload, terms: Terms) -> Values:
    if item.code.startswith(fields.PREFIX) or {*item.code} & {*".[]"}:
        raise ValueError("No attribute of the hub's can have that code. Map one to it.")
    row: Values = {"type": forms.coded(ATTRIBUTE_TYPES).read(rest.pop("type", "M")), "field": ""}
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
    return row


def _category(item: Item, rest: Payload, terms: Terms) -> Values:
    back = terms.ids.back
    seo, rest["seo"] = tables.read(CATEGORY_SEO, rest.get("seo", {}), "seo", [])
    first, *others = rest.get("www") or [{}]
    www, first = tables.read(CATEGORY_WWW, first, "www", [])
    rest["www"] = [first, *others]
    named = {back("attributes", name) for name in rest.pop("attributes", ())}
    parent = rest.pop("parent", "")
    return {
        **seo,
        **www,
        "parent": parent and back("categories", parent, item.owner),
        "required_attributes": sorted(named & terms.reference.attributes.keys()),
    }
