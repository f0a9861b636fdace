"""The one path for changes to reference data: they are recorded, and the articles follow."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from catalog.documents.paths import with_value
from catalog.documents.schema import Document, Values
from catalog.measures import conversion_factor
from catalog.models import Article, AttributeValue, CatalogState
from catalog.problems import HubError, Problem, Refused, shown
from catalog.reading import BATCH_SIZE, Stored, parents_of, resolve, stored_articles
from catalog.reference.history import RecordChange, changes_between
from catalog.reference.meanings import Convert, conversion, differ, holders_of
from catalog.reference.mentions import UnitChange, holders
from catalog.reference.snapshot import Ref, Reference, current_reference
from catalog.writing import sql, storing
from catalog.writing.entries import Origin, WriteOptions
from catalog.writing.families import Families
from catalog.writing.recording import Recorder
from catalog.writing.references import References
from catalog.writing.report import Outcome, Report, Result
from catalog.writing.rescoring import requirements_may_have_changed
from catalog.writing.tables import PARTS
from catalog.writing.writer import Writer


@dataclass
class ReferenceWrite:
    recorder: Recorder
    before: Reference
    relabelled: set[Ref] = field(default_factory=set)
    """Add the records whose unit or currency only had the wrong label. Their values stay."""
    changes: list[RecordChange] = field(default_factory=list)
    """Known once the block has ended, as is `articles`."""
    articles: Report = field(default_factory=Report)
    """What became of the articles whose values were converted."""


class NotConverted(HubError):
    """Some articles cannot follow a change, so nothing has changed."""

    def __init__(self, report: Report) -> None:
        first = report.errors[0]
        super().__init__(f"Nothing was changed, because of {shown(first.code)}: {first.message}")
        self.report = report


@contextmanager
def changing_records(
    origin: Origin | Recorder, *, dry_run: bool = False, convert: bool = True
) -> Iterator[ReferenceWrite]:
    """Save or delete any reference data in this block, under the write lock.

    What differs at its end goes into the changeset. The values of an attribute with a new type or
    unit are converted, unless `convert` leaves that to the caller.
    """
    with transaction.atomic():
        write = ReferenceWrite(Recorder.of(origin), current_reference(CatalogState.lock()))
        yield write
        state = CatalogState.current()
        after = current_reference(state)
        write.changes = list(changes_between(write.before, after))
        write.recorder.record(write.changes, state, write.relabelled)
        _follow_units(write)
        if convert:
            _convert(write, after)
        if write.before.mirrors != after.mirrors:
            _announce(write.before, write.recorder)
        transaction.set_rollback(dry_run)
    if write.changes and not dry_run:
        requirements_may_have_changed()


def rewrite_values(
    articles: Iterable[QuerySet[Article]], conversions: dict[str, Convert], recorder: Recorder
) -> Report:
    """Convert these articles' values of some attributes. Raises NotConverted."""
    if recorder.origin.needs_review:
        raise HubError("This changes articles at once, so it needs the right to publish them.")

    def revise(stored: Document | None, _: Values) -> Values | None:
        result: Any = stored
        for code, convert in conversions.items():
            if (value := result.get("attributes", {}).get(code)) is not None:
                try:
                    result = with_value(result, ("attributes", code), convert(value))
                except ValueError as error:
                    problem = Problem(("attributes", code), str(error), "not_convertible")
                    raise Refused(problem) from None
        return dict(result)

    codes = (code for each in articles for code in each.values_list("code", flat=True).iterator())
    recorder.resume_from_here()
    writer = Writer(recorder, WriteOptions(revise, "skip", create_missing=True))
    report = writer.write({"code": code} for code in codes)
    if report.failed:
        raise NotConverted(report)
    recorder.resume_from_here()
    return report


def move_to_new_column(code: str, recorder: Recorder) -> None:
    """The text "12" and the number 12 look alike in a document, so no write has moved those."""
    references = References(create_missing=True, recorder=recorder)
    part = next(each for each in PARTS if each.key == "attributes")
    for batch in _batches(holders_of(Ref("attribute", code))):
        needs = (ref for each in batch for ref in references.check(each.document))
        references.create(references.closure(needs))
        rows = [
            [article.id, *part.layout.row(row)]
            for article in batch
            for row in part.rows(article.document["attributes"], references.data)
        ]
        sql.delete(AttributeValue, "article_id", [article.id for article in batch])
        sql.insert(AttributeValue, ["article_id", *part.layout.columns], rows)


def _follow_units(write: ReferenceWrite) -> None:
    for ref, before, after in write.changes:
        old, new = (record.get("unit") if record else None for record in (before, after))
        is_converted = old and new and old != new and ref not in write.relabelled
        if is_converted and (factor := conversion_factor(str(old), str(new))):
            for holder in holders():
                holder.follow_unit(UnitChange(ref.code, str(old), factor))


def _convert(write: ReferenceWrite, reference: Reference) -> None:
    conversions: dict[str, Convert] = {}
    retyped = []
    for ref, before, after in write.changes:
        if not (before and after and differ(ref.kind, before, after)):
            continue
        is_retyped = before.get("type") != after.get("type")
        if (ref in write.relabelled and not is_retyped) or not holders_of(ref).exists():
            continue
        if ref.kind == "price_list":
            raise HubError(f"The price list {shown(ref.code)} has rates, so its currency stays.")
        if is_retyped or "unit" in before:
            conversions[ref.code] = conversion(before, after, reference.options(ref.code))
            retyped += [ref.code] if is_retyped else []
    if conversions:
        articles = [holders_of(Ref("attribute", code)) for code in conversions]
        write.articles = rewrite_values(articles, conversions, write.recorder)
    for code in retyped:
        move_to_new_column(code, write.recorder)


def _announce(before: Reference, recorder: Recorder) -> None:
    """A revision with the same body for each article whose resolved document has changed."""
    state = CatalogState.lock()
    after = current_reference(state)
    for batch in _batches(Article.objects.all()):
        parents = parents_of([each.document for each in batch])
        changed = {
            each.document["code"]: each
            for each in batch
            for parent in [parents.get(each.document.get("parent", ""))]
            if resolve(each.document, parent, before) != resolve(each.document, parent, after)
        }
        if changed:
            families = Families(changed, None)
            families.load_parents(set(parents))
            outcomes = [
                Outcome(code, [], Result.UPDATED, each.document, each.document)
                for code, each in changed.items()
            ]
            storing.store(outcomes, families, after, recorder.open(), state)
    recorder.resume_from_here()


def _batches(articles: QuerySet[Article]) -> Iterator[list[Stored]]:
    ordered, last = articles.order_by("pk"), 0
    while batch := list(stored_articles(ordered.filter(pk__gt=last)[:BATCH_SIZE]).values()):
        last = batch[-1].id
        yield batch
