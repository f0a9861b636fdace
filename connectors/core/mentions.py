"""The codes that a connection names: in its filter, language, settings and code mappings."""

from collections.abc import Iterator

from catalog.documents.renaming import Rename
from catalog.querying.mentions import swapped_filter
from catalog.reference.mentions import ARTICLE, Holder, Swap, named_in, swap_for
from catalog.reference.snapshot import OWNERS, Ref, Reference, current_reference
from connectors.core.codes import NAMED_KINDS
from connectors.core.configuring import refuse_while_running
from connectors.core.connector import Pusher
from connectors.core.models import Connection, Link
from connectors.core.registry import platforms


def _mentions() -> Iterator[tuple[str, Iterator[Ref]]]:
    reference = current_reference()
    for connection in Connection.objects.prefetch_related("code_mappings"):
        yield connection.name, _named_by(connection, reference)


def _named_by(connection: Connection, reference: Reference) -> Iterator[Ref]:
    filters = [connection.filter]
    if connection.platform in platforms():
        connector = connection.app.connector
        yield from named_in(connector.settings_class.swapped, connection.settings)
        if issubclass(connector, Pusher):
            filters += connector.filters(connection.settings)
    yield from named_in(swapped_filter, filters)
    yield Ref("language", connection.language)
    for mapping in connection.code_mappings.all():
        kind = NAMED_KINDS.get(mapping.kind, "")
        if kind not in OWNERS:
            yield Ref(kind, mapping.code)
            continue
        for owner in reference.table(OWNERS[kind]):
            code = mapping.code.removeprefix(f"{owner}.")
            if code in reference.table(kind, owner):
                yield Ref(kind, code, owner)


def _rewrite(swap: Swap) -> None:
    for connection in Connection.objects.all():
        connection.note(filter=swapped_filter(connection.filter, swap))
        if connection.platform in platforms():
            settings_class = connection.app.connector.settings_class
            connection.note(settings=settings_class.swapped(connection.settings, swap))


def _follow(rename: Rename) -> None:
    _rewrite(swap_for(rename))
    for connection in Connection.objects.filter(platform__in=platforms()):
        (_follow_article if rename.kind == ARTICLE else _follow_category)(connection, rename)


def _follow_article(connection: Connection, rename: Rename) -> None:
    """Usually the old link stays, for a push to withdraw. It moves where the product stays."""
    old, new, connector = rename.old, rename.new, connection.app.connector
    links, mappings = connection.links, connection.code_mappings.filter(kind="articles")
    remote = mappings.filter(code=old).values_list("remote_code", flat=True).first()
    if issubclass(connector, Pusher) and remote is None:
        if connector.moves_variants or not links.filter(parent=old).exclude(held="").exists():
            return
        remote = old
    mappings.filter(code__in=(old, new)).delete()
    if remote and remote != new:
        connection.code_mappings.create(kind="articles", code=new, remote_code=remote)
    if links.filter(code=old).exists():
        refuse_while_running(connection)
        # An earlier product with the new code may have yet to be withdrawn.
        earlier = links.filter(code=new).first()
        links.filter(code=new).delete()
        links.filter(code=old).update(code=new)
        if earlier and earlier.state != Link.State.WITHDRAWN and issubclass(connector, Pusher):
            earlier.code = old
            earlier.save()
    links.filter(parent=old).update(parent=new)


def _follow_category(connection: Connection, rename: Rename) -> None:
    """The platform goes on with the code that it has, rather than getting a second category."""
    old, new, tree, connector = rename.old, rename.new, rename.tree, connection.app.connector
    if "categories" not in connector.mapped_kinds:
        return
    mappings = connection.code_mappings.filter(kind="categories")
    mapped = dict(mappings.values_list("code", "remote_code"))
    remote = mapped.get(f"{tree}.{old}") or mapped.get(old)
    if not (
        remote or connection.has_pushed or connection.pulled_until or connection.links.exists()
    ):
        return
    remote = remote or connector.unmapped_code("categories", old, connection.settings)
    reference = current_reference()
    others = {
        code for each in reference.trees if each != tree for code in reference.categories(each)
    }
    # A code without its tree stands for that code in every tree.
    stale = [f"{tree}.{old}", f"{tree}.{new}", *({old, new} - others)]
    mappings.filter(code__in=stale).delete()
    inherited = mapped.get(new) if new in others else None
    if remote != (inherited or connector.unmapped_code("categories", new, connection.settings)):
        is_plain = old in mapped and others.isdisjoint((old, new)) and "." not in new
        code = new if is_plain else f"{tree}.{new}"
        connection.code_mappings.create(kind="categories", code=code, remote_code=remote)


CONNECTIONS = Holder("connection", _mentions, _follow, lambda change: _rewrite(change.swap))
