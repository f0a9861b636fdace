"""Reference data goes before the products that use it, and only when it has changed.

A PUT replaces a whole record, so each is first merged into what ZHI holds. The hub's value wins
only where the hub has edited it. Otherwise it fills in what is missing.
"""

import logging
from collections.abc import Collection
from contextlib import suppress

from catalog.documents.paths import pruned
from catalog.problems import Path, shown
from catalog.reading import documents_by_code
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.models import Link
from connectors.core.wire import Payload
from connectors.zhi import client, forms
from connectors.zhi.client import Api, Resource
from connectors.zhi.identifiers import Unfit, family_identifier
from connectors.zhi.reference.facts import Known, digest, facts_of, merged, prints_of
from connectors.zhi.reference.records import (
    KINDS,
    READ_ONLY,
    Item,
    Records,
    relation_item,
    remember,
    remembered,
    stated,
)
from connectors.zhi.tables import as_strings

logger = logging.getLogger(__name__)


def send_reference(
    context: Context, api: Api, records: Records, *, repair: bool
) -> dict[Item, str]:
    """Returns what ZHI refused, and why. A repair looks at everything, changed or not."""
    known = remembered(context, records)
    used, families = _used(context, records, repair=repair)
    due: dict[Item, Payload] = {}
    if any(each.is_owed for each in known.values()):
        used.update(records.of(used))
    for item, record in records.of([*known, *used, *records.unused_but_wanted()]).items():
        before = known.get(item, Known())
        if repair or before.digest != digest(record) or (before.is_owed and item in used):
            due[item] = record
    due |= families

    refused: dict[Item, str] = {}
    for resource in client.RESOURCES:
        if items := {k: v for k, v in due.items() if KINDS[k.noun].resource is resource}:
            refused |= _put(api, resource, records, items, known, families.keys())
            remember(context, known)
    remember(context, known)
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
        links = [link for link in links if not link.withdrawing]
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
    api: Api,
    resource: Resource,
    records: Records,
    items: dict[Item, Payload],
    known: dict[Item, Known],
    families: Collection[Item],
) -> dict[Item, str]:
    """Returns what was refused, and brings `known` up to date."""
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
    found: dict[Item, Payload] = {}
    for item in sorted(items, key=lambda item: (_depth(item, records), item)):
        name, record = targets[item], items[item]
        body = bodies.setdefault(name, {resource.key: name})
        # A family's relation has no row in the hub, and is always the hub's to state.
        before = Known() if item in families else known.get(item)
        if before and not before.prints and before.digest == digest(record):
            before = None  # It was refused when it first went, and has not been edited since.
        if item.noun == "category":
            if name not in trees:
                trees[name] = {each["identifier"]: each for each in body.get("categories", ())}
            old, top = trees[name].get(record["identifier"]), {"parent": ""}
            found[item] = old or {}
            trees[name][record["identifier"]] = _merged(old and top | old, top | record, before)
        elif name in theirs and body.get("type") not in (None, record.get("type")):
            # Changing the type there would lose every product's value.
            refused[item] = (
                f"ZHI's attribute {shown(name)} is of the type {body['type']}, and the hub's of "
                f"{record.get('type')}. Map the hub's attribute to another identifier."
            )
        elif held.get(name, {}).get("permanent") != "true":
            found[item] = theirs.get(name, {})
            bodies[name] = _merged(body, record, before)
    for name, categories in trees.items():
        bodies[name] = {**bodies[name], "categories": list(categories.values())}
    changed = [body for name, each in bodies.items() if (body := pruned(each)) != theirs.get(name)]
    rejected = {body[resource.key] for body in api.put_records(resource, changed)}
    for item, name in targets.items():
        if name in rejected:
            noun = "category tree" if item.noun == "category" else item.noun
            refused[item] = f"ZHI rejected the {noun} {shown(name)}. Correct it, and retry."
    for item in items.keys() - families:
        sent = found.get(item) if item not in refused else None
        known[item] = _after(item, items[item], sent, known.get(item))._replace(
            is_owed=item in refused
        )
    return refused


def _after(item: Item, record: Payload, theirs: Payload | None, old: Known | None) -> Known:
    """`theirs` is what ZHI held before, or None if it has not taken the record."""
    defaults = KINDS[item.noun].defaults
    known = old or Known(is_own=True)
    if theirs is None:
        return known._replace(digest=digest(record))
    own, facts = facts_of(record), facts_of(theirs and defaults | stated(theirs))
    # An edit on ZHI stays unknown, for the next pull to take. A value that differed from the
    # start is nobody's edit, and each side keeps its own.
    settled = {
        path: value
        for path, value in facts.items()
        if (known.has(path, value) and (path not in own or known.has(path, own[path])))
        or (old is None and path in own)
    }
    prints = prints_of(facts_of(defaults | record)) | prints_of(settled)
    return known._replace(digest=digest(record), prints=prints)


def _depth(item: Item, records: Records) -> tuple[int, int]:
    """Parents come before their children, and siblings in their own order."""
    depth = len(records.reference.category_path(item.owner, item.code))
    return depth, getattr(records.row(item), "position", 0)


def _merged(theirs: Payload | None, ours: Payload, known: Known | None) -> Payload:
    """Nothing of theirs is dropped: no key, language, option or block."""
    own, facts = facts_of(ours), facts_of(theirs or {})

    def takes(path: Path) -> bool:
        return path not in facts or (known is not None and not known.has(path, own[path]))

    return dict(merged(theirs, ours, takes))
