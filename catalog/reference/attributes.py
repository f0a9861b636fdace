"""Changes to an attribute that its values must follow. They happen wholly or not at all."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from catalog.documents.attributes import AttributeType
from catalog.documents.paths import value_at, with_value
from catalog.documents.schema import Document, Values
from catalog.models import Article, Attribute, AttributeOption, AttributeValue, CatalogState
from catalog.problems import HubError, Problem, Refused, shown
from catalog.reading import BATCH_SIZE, document_batches, stored_articles
from catalog.reference.conversion import Converter
from catalog.reference.snapshot import Ref, current_reference
from catalog.reference.uses import delete_unused
from catalog.writing import Origin, Report, WriteOptions, sql, write_articles
from catalog.writing.references import References
from catalog.writing.rescoring import requirements_may_have_changed
from catalog.writing.tables import PARTS


def change_type(code: str, new_type: str, origin: Origin, *, dry_run: bool = False) -> Report:
    """Convert every value, as one changeset. If the report names an article, nothing changed."""
    if new_type not in AttributeType.values or new_type == AttributeType.REFERENCE:
        raise HubError(f"Values cannot be converted to the type {shown(new_type)}.")
    with transaction.atomic():
        reference = current_reference(CatalogState.lock())
        attribute = _existing(reference.get(Ref("attribute", code)), "attribute", code)
        if attribute.type == new_type:
            return Report(dry_run=dry_run)
        convert = Converter(attribute.type, new_type, reference.options(code))
        Attribute.objects.filter(pk=attribute.pk).update(type=new_type, field="")
        holders = AttributeValue.objects.filter(attribute=attribute)
        report = _rewrite(holders, code, convert, origin)
        if not report.failed:
            _move_to_new_column(attribute)
        transaction.set_rollback(dry_run or bool(report.failed))
    return _settled(report, dry_run)


def merge_option(
    attribute: str, code: str, into: str | None, origin: Origin, *, dry_run: bool = False
) -> Report:
    """Give the option's articles the option `into`, or with None no value, and delete it."""

    def replaced(value: Any) -> Any:
        return [into if each == code else each for each in value] if type(value) is list else into

    with transaction.atomic():
        options = current_reference(CatalogState.lock()).options(attribute)
        option: AttributeOption = _existing(options.get(code), "option", code)
        if into is not None and _existing(options.get(into), "option", into) == option:
            raise HubError("An option cannot be merged into itself.")
        report = _rewrite(AttributeValue.objects.filter(option=option), attribute, replaced, origin)
        if not report.failed:
            try:
                delete_unused(option)
            except Refused as refusal:
                raise HubError(str(refusal)) from None
        transaction.set_rollback(dry_run or bool(report.failed))
    return _settled(report, dry_run)


def _existing(row: Any, noun: str, code: str) -> Any:
    if row is None:
        raise HubError(f"There is no {noun} {shown(code)}.")
    return row


def _rewrite(
    holders: QuerySet[AttributeValue], code: str, convert: Callable[[Any], Any], origin: Origin
) -> Report:
    if origin.needs_review:
        raise HubError("This changes articles at once, so it needs the right to publish them.")

    def entries() -> Iterator[Values]:
        for batch in document_batches(Article.objects.filter(pk__in=holders.values("article"))):
            yield from ({"code": document["code"]} for document in batch)

    def revise(stored: Document | None, _: Values) -> Values:
        path = ("attributes", code)
        try:
            return with_value(stored, path, convert(value_at(stored, path)))
        except ValueError as error:
            raise Refused(Problem(path, str(error), "not_convertible")) from None

    return write_articles(entries(), origin, WriteOptions(revise, "skip", create_missing=True))


def _move_to_new_column(attribute: Attribute) -> None:
    """The text "12" and the number 12 look alike in a document, so no write has moved those."""
    references = References(create_missing=True)
    part = next(each for each in PARTS if each.key == "attributes")
    held = AttributeValue.objects.filter(attribute=attribute)
    holders = Article.objects.filter(pk__in=held.values("article")).order_by("pk")
    last = 0
    while batch := list(stored_articles(holders.filter(pk__gt=last)[:BATCH_SIZE]).values()):
        last = batch[-1].id
        references.create(
            references.closure(ref for each in batch for ref in references.check(each.document))
        )
        rows = [
            [article.id, *part.layout.row(row)]
            for article in batch
            for row in part.rows(article.document["attributes"], references.data)
        ]
        sql.delete(AttributeValue, "article_id", [article.id for article in batch])
        sql.insert(AttributeValue, ["article_id", *part.layout.columns], rows)


def _settled(report: Report, dry_run: bool) -> Report:
    if report.failed:
        held_back = report.updated + report.unchanged
        return Report(failed=report.failed, errors=report.errors, skipped=held_back)
    if dry_run:
        return replace(report, changeset=None, dry_run=True)
    requirements_may_have_changed()
    return report
