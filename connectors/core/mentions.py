"""The codes that a connection names: in its filter, language, settings and code mappings."""

from collections.abc import Iterator

from catalog.documents.renaming import Rename
from catalog.querying.mentions import swapped_filter
from catalog.reference.mentions import Holder, named_in, swap_for
from catalog.reference.snapshot import OWNERS, Ref, Reference, current_reference
from connectors.core.codes import NAMED_KINDS
from connectors.core.connector import Pusher
from connectors.core.models import Connection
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


def _follow(rename: Rename) -> None:
    swap = swap_for(rename)
    for connection in Connection.objects.all():
        connection.note(filter=swapped_filter(connection.filter, swap))
        if connection.platform in platforms():
            settings_class = connection.app.connector.settings_class
            connection.note(settings=settings_class.swapped(connection.settings, swap))


CONNECTIONS = Holder("connection", _mentions, _follow)
