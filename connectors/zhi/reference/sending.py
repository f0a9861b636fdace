"""Reference data goes before the products that use it, and only when it has changed.

The connection remembers a digest of each record as it last stood in step with ZHI. A PUT replaces
a whole record, so each is first merged into what ZHI holds.
"""

import logging
from contextlib import suppress
from typing import Any

from catalog.documents.paths import pruned
from catalog.problems import shown
from catalog.reading import documents_by_code
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.models import Link
from connectors.core.wire import Payload
from connectors.zhi import client, forms
from connectors.zhi.client import Api, Resource
from connectors.zhi.identifiers import Unfit, family_identifier
from connectors.zhi.reference.records import (
    KINDS,
    READ_ONLY,
    Item,
    Records,
    digest,
    relation_item,
)
from connectors.zhi.tables import as_strings

logger = logging.getLogger(__name__)

_REFUSED = "!"


def send_reference(
    context: Context, api: Api, records: Records, *, repair: bool
) -> dict[Item, str]:
    """Returns what ZHI refused, and why. A repair looks at everything, changed or not."""
    digests: dict[str, str] = dict(context.memory.get("reference", {}))
    used, families = _used(context, records, repair=repair)
    known = [Item(*key.split("\t")) for key in digests]
    ours = records.of([*known, *used, *records.unused_but_wanted()])
    fresh = {item: digest(record) for item, record in ours.items()}
    due: dict[Item, Payload] = {}
    edited = set(families)
    for item, record in ours.items():
        before = digests.get(item.key, "")
        if before and before.removeprefix(_REFUSED) != fresh[item]:
            edited.add(item)
        if repair or not before or item in edited or (before[0] == _REFUSED and item in used):
            due[item] = record
    due |= families

    refused: dict[Item, str] = {}
    for resource in client.RESOURCES:
        if items := {k: v for k, v in due.items() if KINDS[k.noun].resource is resource}:
            refused |= _put(api, resource, records, items, edited)
            for item in items.keys() & fresh.keys():
                digests[item.key] = (_REFUSED if item in refused else "") + fresh[item]
            context.remember(reference=digests)
    for why in set(refused.values()):
        logger.warning("%s: %s", context.connection, why)
    return refused


def _used(
    context: Context, records: Records, *, repair: bool
) -> tuple[set[Item], dict[Item, Payload]]:
    """What the waiting products use, and a relation for each axis of their parents."""
    used: set[Item] = set()
    families: dict[Item, Payload] = {}
    for links in context.link_batches(
        state__in=Link.State.values if repair else [Link.State.WAITING]
    ):
        for link in links:
            used.update(records.used_by(wire.loads(link.wanted or link.held or "{}")))
        for code, parent in documents_by_code({link.parent for link in links} - {""}).items():
            for axis in parent.get("variant_axes", ()):
                if (item := relation_item(family_identifier(code, axis))) in used:
                    with suppress(Unfit):
                        families[item] = {
                            "identifier": item.code,
                            "attribute": records.identifier(Item("attribute", axis)),
                            "name": forms.by_language(parent["name"]),
                        }
    return used, families


def _put(
    api: Api, resource: Resource, records: Records, items: dict[Item, Payload], edited: set[Item]
) -> dict[Item, str]:
    """The hub's side wins only where the hub has edited it. Otherwise it fills what is missing."""
    targets = {
        item: records.identifier(Item("category tree", item.owner))
        if item.noun == "category"
        else record[resource.key]
        for item, record in items.items()
    }
    held = api.records(resource, sorted(set(targets.values())))
    theirs = {
        name: as_strings({key: value for key, value in record.items() if key not in READ_ONLY})
        for name, record in held.items()
    }
    bodies, refused = dict(theirs), {}
    trees: dict[str, dict[str, Payload]] = {}
    for item in sorted(items, key=lambda item: (_depth(item, records), item)):
        name, record = targets[item], items[item]
        body = bodies.setdefault(name, {resource.key: name})
        if item.noun == "category":
            if name not in trees:
                trees[name] = {each["identifier"]: each for each in body.get("categories", ())}
            old = trees[name].get(record["identifier"])
            record = {**record, "parent": record.get("parent", "")}
            old = old and {**old, "parent": old.get("parent", "")}
            trees[name][record["identifier"]] = _merged(old, record, wins=item in edited)
        elif name in theirs and body.get("type") not in (None, record.get("type")):
            # Changing the type there would lose every product's value.
            refused[item] = (
                f"ZHI's attribute {shown(name)} is of the type {body['type']}, and the hub's of "
                f"{record.get('type')}. Map the hub's attribute to another identifier."
            )
        elif held.get(name, {}).get("permanent") != "true":
            bodies[name] = _merged(body, record, wins=item in edited)
    for name, categories in trees.items():
        bodies[name] = {**bodies[name], "categories": list(categories.values())}
    changed = [body for name, each in bodies.items() if (body := pruned(each)) != theirs.get(name)]
    rejected = {body[resource.key] for body in api.put_records(resource, changed)}
    for item, name in targets.items():
        if name in rejected:
            noun = "category tree" if item.noun == "category" else item.noun
            refused[item] = f"ZHI rejected the {noun} {shown(name)}. Correct it, and retry."
    return refused


def _depth(item: Item, records: Records) -> tuple[int, int]:
    """Parents come before their children, and siblings in their own order."""
    depth = len(records.reference.category_path(item.owner, item.code))
    return depth, getattr(records.row(item), "position", 0)


def _merged(theirs: Any, ours: Any, *, wins: bool) -> Any:
    """Nothing of theirs is dropped: no key, language, option or block."""
    if isinstance(theirs, dict) and isinstance(ours, dict):
        return theirs | {k: _merged(theirs.get(k), v, wins=wins) for k, v in ours.items()}
    if isinstance(theirs, list) and isinstance(ours, list):
        return list(_merged(_by_identity(theirs), _by_identity(ours), wins=wins).values())
    return ours if wins or theirs is None else theirs


def _by_identity(items: list[Any]) -> dict[Any, Any]:
    return {
        item.get("identifier", position) if isinstance(item, dict) else item: item
        for position, item in enumerate(items)
    }
