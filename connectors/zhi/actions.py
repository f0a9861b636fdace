"""What happens on an explicit order only."""

from collections.abc import Iterator
from typing import TYPE_CHECKING
from urllib.parse import quote

from catalog.documents.schema import Document, Values
from catalog.problems import HubError, shown
from catalog.reading import batched, documents_by_code
from catalog.reference.records import upsert_records
from catalog.writing import Origin, Source, WriteOptions, write_articles
from catalog.writing.recording import Recorder
from connectors.core.connector import Action
from connectors.core.failures import LostReply
from connectors.core.wire import Payload
from connectors.zhi import long_tail
from connectors.zhi.client import Api
from connectors.zhi.tables import as_strings

if TYPE_CHECKING:
    from connectors.zhi.connector import Zhi

_LCA = "lca:"
_MOST_BLOCKS = 50


def _delete(zhi: "Zhi", codes: list[str]) -> str:
    links = zhi.context.withdrawn_links(codes)
    ids = [link.remote_id or zhi.terms.ids.out("articles", link.code) for link in links]
    if supplier := zhi.settings.as_supplier:
        # DELETE cannot be sent as a supplier, and the same id may be someone else's product.
        ids = [
            found
            for batch in batched(ids, 1000)
            for found in Api(zhi.http).filtered_ids({"supplier": [supplier], "supplierPid": batch})
        ]
        if len(ids) > len(links):
            raise HubError(
                "ZHI has more products of those codes than were named. None was deleted."
            )
    report = zhi.http.json("DELETE", "products", json=ids, repeatable=False) if ids else {}
    zhi.context.forget(codes)
    return f"ZHI deleted {report.get('deletedProducts', 0)} of {len(links)} products."


def _trigger(zhi: "Zhi", names: list[str]) -> str:
    return " ".join(_run_trigger(zhi, name) for name in names)


def _run_trigger(zhi: "Zhi", name: str) -> str:
    try:
        path = f"synchronizations/run/{_segment(name)}"
        reply = zhi.http.request(
            "GET", path, expect=dict, accept=[404], repeatable=False, attempts=1
        )
    except LostReply as lost:
        raise HubError(f"{lost} It may have started: look in ZHI before you repeat it.") from None
    if reply.status == 404:
        raise HubError(f"ZHI has no synchronisation trigger {shown(name)}.")
    state = reply.json()
    if state.get("status") == "in progress" and (progress := state.get("progress-id")):
        return _follow(zhi, [str(progress)])
    return _outcome(state, "")


def _follow(zhi: "Zhi", ids: list[str]) -> str:
    said = []
    for progress in ids:
        for _ in zhi.context.polls():
            path = f"synchronizations/check/{_segment(progress)}"
            reply = zhi.http.request("GET", path, expect=dict, accept=[404])
            if reply.status == 404:
                raise HubError(f"ZHI knows no synchronisation {shown(progress)}.")
            if (state := reply.json()).get("status") != "in progress":
                break
        said.append(_outcome(state, progress))
    return " ".join(said)


def _outcome(state: Payload, progress: str) -> str:
    what = f"The synchronisation {shown(state.get('trigger-identifier', ''))}"
    info = shown(state.get("info", ""), 1000)
    if state.get("status") == "done":
        return f"{what} is done: {info}."
    if state.get("status") == "in progress":
        return f"{what} is still running: {info}." + (progress and f" Follow it as {progress}.")
    # A failure comes with HTTP 200.
    raise HubError(f"{what} ended in an error: {info}.")


def _segment(name: str) -> str:
    if not name.strip(". "):
        raise HubError(f"{shown(name)} is not an identifier.")
    return quote(name, safe="")


def _lca(zhi: "Zhi", codes: list[str]) -> str:
    articles = documents_by_code(codes)
    if missing := [code for code in codes if code not in articles]:
        raise HubError(f"There is no article {shown(missing[0])}.")
    by_id = {zhi.terms.codes.out("articles", code): code for code in codes}
    entries = [
        {"code": by_id[name], "details": dict(_details(dataset))}
        for name, dataset in zhi.api.lca(by_id).items()
        if name in by_id
    ]
    connection = zhi.context.connection
    origin = Origin(
        Source.PULL, connection.name, "LCA details from ZHI", needs_review=connection.needs_review
    )
    report = write_articles(entries, origin, WriteOptions(_with_details, new="skip"))
    said = f"ZHI has LCA details for {len(entries)} of {len(by_id)} articles."
    return " ".join([said, *(f"{error.code}: {error.message}" for error in report.errors)])


def _details(dataset: Payload, prefix: str = _LCA) -> Iterator[tuple[str, str]]:
    """As text, because an indicator may have more digits than a number in the hub."""
    for key, value in as_strings(dataset).items():
        if isinstance(value, dict):
            yield from _details(value, f"{prefix}{key}:")
        elif key != "productId":
            yield f"{prefix}{key}", str(value)


def _with_details(stored: Document | None, entry: Values) -> Values | None:
    if stored is None:
        return None
    others = {k: v for k, v in stored.get("metadata", {}).items() if not k.startswith(_LCA)}
    return {**stored, "metadata": others | entry["details"]}


def _install(zhi: "Zhi", arguments: list[str]) -> str:
    if len(arguments) != 1 or arguments[0] not in map(str, range(_MOST_BLOCKS + 1)):
        raise HubError(f"Give the number of blocks of web content, from 0 to {_MOST_BLOCKS}.")
    recorder = Recorder(Origin(Source.PULL, zhi.context.connection.name, "Attributes for ZHI"))
    long_tail.install_group(recorder)
    stored = zhi.context.reference.attributes
    records = [
        {"code": each["code"], "options": each["options"]} if each["code"] in stored else each
        for each in long_tail.records(int(arguments[0]))
    ]
    report = upsert_records("attribute", records, recorder)
    return f"{report.created} attributes were added to the hub."


ACTIONS = {
    "delete": Action(
        "Delete on ZHI",
        "ZHI deletes these withdrawn products for good, with all that it holds for them: prices, "
        "attachments, classification, relations, and whatever others have added there.",
        "Article codes",
        _delete,
    ),
    "trigger": Action(
        "Run a synchronisation",
        "ZHI starts a job that can create, overwrite and delete products. The hub cannot undo it.",
        "Trigger identifiers",
        _trigger,
    ),
    "follow": Action(
        "Follow a synchronisation", "This only reads ZHI's progress.", "Progress ids", _follow
    ),
    "lca": Action(
        "Fetch LCA details",
        "This reads ZHI, and writes each dataset into its article's metadata in the hub.",
        "Article codes",
        _lca,
    ),
    "install": Action(
        "Install ZHI's attributes",
        "This adds an attribute to the hub for each ZHI field that has no other place.",
        "Number of blocks of web content",
        _install,
    ),
}
