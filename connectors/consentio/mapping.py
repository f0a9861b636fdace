"""An article as a Consentio reference, and back.

Each POST replaces the whole reference, so what Consentio holds and the hub has no place for, or
would only spell in another way, is sent back as it was.
"""

from collections.abc import Iterator
from typing import Any

from catalog.documents import values
from catalog.documents.schema import Document, Values
from catalog.documents.values import in_language
from catalog.problems import Path, Problem
from catalog.writing.references import References
from connectors.consentio import units
from connectors.consentio.attributes import Attributes
from connectors.consentio.kinds import Kinds
from connectors.consentio.record import SENTINELS, as_text, postable, without_sentinels
from connectors.consentio.settings import ConsentioSettings
from connectors.consentio.texts import is_stand_in
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

NAME_LENGTH = 256
_GROUP_LENGTH = 256


def to_reference(
    subject: Subject, context: Context, settings: ConsentioSettings, kinds: Kinds
) -> Payload:
    article, held = subject.document, _held(subject)
    name = _kept(in_language(article.get("name"), context.language), held.get("name"))
    if len(name) > NAME_LENGTH:
        message = (
            f"The name has {len(name)} characters and Consentio takes {NAME_LENGTH}. Shorten it."
        )
        subject.problems.append(Problem(("name",), message, "name_too_long"))
    attributes = Attributes(subject, held, context, context.reference)
    description = in_language(article.get("description"), context.language)
    if held and not held["description"]:
        languages = article.get("description", {}), article.get("name", {}), context.language
        description = "" if is_stand_in(*languages) else description
    reference = {
        "code": article["code"],
        "name": name,
        # Consentio reads an empty status as inactive.
        "status": "active",
        "organic": attributes.organic(subject),
        # These two are empty strings, never null; other empty fields are left out.
        "description": _kept(description, held.get("description")),
        "group_code": _kept(article.get("group_code", ""), held.get("group_code"), _GROUP_LENGTH),
        "product_kinds": kinds.out(subject, held, name),
    }
    omit = settings.units_without_weight == "omit"
    collections = {
        "attributes": attributes.out(subject),
        "logistics_units": units.out(subject, held, context.codes, omit_unweighed=omit),
        "metadata": _metadata(article.get("metadata", {}), held.get("metadata", {})),
    }
    reference |= {key: value for key, value in collections.items() if value}
    subject.unsent.extend(_unsent(article, reference))
    return reference


def to_values(
    given: Payload,
    subject: Subject | None,
    context: Context,
    settings: ConsentioSettings,
    kinds: Kinds,
    references: References,
    warnings: list[Problem],
) -> Values:
    record, article = postable(given), subject.document if subject else None

    def read(value: Any, *path: str, limit: int = values.TEXT_LENGTH) -> str | None:
        text = _read(value, limit) if path[-1] == _key(path[-1]) else None
        if text is None:
            warnings.append(_no_place(path))
        return text

    attributes = Attributes(subject, _held(subject), context, references.data)
    own = article.get("metadata", {}) if article else {}
    typed = attributes.back(record, references, warnings)
    return {
        **attributes.fields(typed),
        "status": record["status"],
        "name": {context.language: values.text(record["name"])},
        "description": {context.language: read(record["description"], "description")},
        "group_code": read(record["group_code"], "group_code", limit=_GROUP_LENGTH),
        "categories": {settings.category_tree: [kinds.back(record, subject, references)]},
        "attributes": typed,
        "logistics_units": units.back(record, article, context.codes, warnings),
        # A zero is never sent, so its absence there does not deny it.
        "metadata": {key: "0" for key, value in own.items() if value == "0"}
        | {
            key: read(value, "metadata", key)
            for key, value in record.get("metadata", {}).items()
            if value == "0" or value not in SENTINELS
        },
    }


def _held(subject: Subject | None) -> Payload:
    return postable(held) if subject and (held := subject.held) else {}


def _read(value: Any, limit: int = values.TEXT_LENGTH) -> str | None:
    """As the hub would store it; None if it cannot. What is not text is kept as JSON."""
    try:
        return values.text(as_text(value), limit)
    except ValueError:
        return None


def _key(key: str) -> str | None:
    try:
        return values.code(key)
    except ValueError:
        return None


def _kept(ours: str, theirs: Any, limit: int = values.TEXT_LENGTH) -> Any:
    return theirs if theirs is not None and ours == (_read(theirs, limit) or "") else ours


def _metadata(ours: dict[str, str], theirs: Payload) -> Payload:
    unplaced = {k: v for k, v in theirs.items() if k != _key(k) or _read(v) is None}
    return without_sentinels(unplaced | {k: _kept(v, theirs.get(k)) for k, v in ours.items()})


def _no_place(path: Path) -> Problem:
    message = (
        "This is too long for the hub, or holds a character that it cannot store. "
        "It stays in Consentio only. Correct it there."
    )
    return Problem(path, message, "value_omitted")


def _unsent(article: Document, reference: Payload) -> Iterator[Problem]:
    if article.get("metadata", {}).keys() - reference.get("metadata", {}).keys():
        message = "Consentio takes 0, NULL, --- and _ for empty, so such metadata is not sent."
        yield Problem(("metadata",), message, "sentinel_value")
    if len({*article.get("name", ()), *article.get("description", ())}) > 1:
        message = (
            "A reference has one language, so texts in the others are not sent. "
            "The connection's language chooses which."
        )
        yield Problem(("name",), message, "further_languages")
    keys = {each["attribute"] for each in reference.get("attributes", ())}
    if "vat_rate" not in keys and any("vat_percent" in rate for rate in article.get("rates", ())):
        message = (
            "The VAT rate of a price list is not sent. "
            "Give the articles an attribute vat_rate, or map one to that key."
        )
        yield Problem(("rates",), message, "vat_rate_not_sent")
