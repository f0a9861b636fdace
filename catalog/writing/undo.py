"""Reverting a changeset, as a new changeset."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import orjson
from django.db.models import OuterRef, ProtectedError, RestrictedError, Subquery

from catalog.documents.diffing import Difference, carry_over, diff
from catalog.documents.merging import Mode
from catalog.documents.schema import Document, Values
from catalog.models import Article, Attribute, Category, Changeset, Job, Revision
from catalog.models.history import Action, Source
from catalog.problems import HubError, Problem, Refused, shown
from catalog.reading import BATCH_SIZE
from catalog.reference.snapshot import KINDS, Ref, current_reference
from catalog.writing.entries import Entry, Origin, Reviser, WriteOptions
from catalog.writing.renaming import undo_rename
from catalog.writing.report import Report
from catalog.writing.rescoring import requirements_may_have_changed
from catalog.writing.writer import Observer, Progress, write_articles


def undo(
    changeset: Changeset,
    actor: str,
    *,
    dry_run: bool = False,
    force: bool = False,
    guard: Callable[[Reviser], Mode | Reviser] = lambda reviser: reviser,
    job: Job | None = None,
    observer: Observer | None = None,
    progress: Progress | None = None,
) -> Report:
    """Put back what the changeset changed, and remove the articles that it created.

    Later edits to other fields stay. An article whose same field has been edited since is
    refused, naming the field, unless `force` is set. `guard` wraps the reviser, to refuse what
    the person may not change.
    """
    if changeset.job and changeset.job.is_open:
        raise HubError(f"{changeset} is still being written. Wait for its job, or cancel it.")
    if changeset.revisions.count() < changeset.created + changeset.updated + changeset.removed:
        raise HubError(f"{changeset} cannot be undone: part of its history has been pruned.")
    origin = Origin(Source.UNDO, actor, f"Undo changeset {changeset.pk}", job, undoes=changeset)
    if changeset.renamed:
        return undo_rename(
            changeset, origin, dry_run=dry_run, guard=guard, observer=observer, progress=progress
        )
    options = WriteOptions(
        guard(partial(replay, force=force)), create_missing=True, dry_run=dry_run
    )
    report = write_articles(
        _reversals(changeset), origin, options, observer=observer, progress=progress
    )
    if report.changeset:
        created = changeset.reference_revisions.filter(before__isnull=True).order_by("pk")
        refs = [*changeset.created_reference, *created.values_list("kind", "code", "owner")]
        _drop_unused([Ref(*ref) for ref in refs])
    return report


def replay(stored: Document | None, change: Values, *, force: bool = False) -> Values | None:
    """A reviser that makes the change from `change["old"]` to `change["new"]` in `stored`."""
    old, new = change["old"], change["new"]
    if stored in (old, new) or (force and None in (old, new, stored)):
        return None if new is None else dict(new)
    if stored is None:
        raise Refused(Problem((), "The article has been removed since.", "conflict"))
    if old is None:
        raise Refused(Problem((), "An article with this code has been added since.", "conflict"))
    if new is None:
        edits = diff(old, stored)
        raise Refused(*(_conflict(Difference(each.path, each.new, None)) for each in edits))
    result, conflicts = carry_over(old, new, stored)
    if conflicts and not force:
        raise Refused(*map(_conflict, conflicts))
    return result


def _conflict(found: Difference) -> Problem:
    now = "cleared" if found.old is None else f"changed to {shown(found.old)}"
    message = f"{found.field} has been {now} since, and that edit would be lost."
    return Problem(found.path, message, "conflict")


def _reversals(changeset: Changeset) -> Iterator[Entry]:
    previous = Revision.objects.filter(code=OuterRef("code"), version=OuterRef("version") - 1)
    revisions = (
        changeset.revisions.annotate(previous=Subquery(previous.values("body")))
        .order_by("number")
        .values_list("number", "code", "action", "body", "previous")
    )
    last = 0
    while batch := list(revisions.filter(number__gt=last)[:BATCH_SIZE]):
        last = batch[-1][0]
        for _, code, action, body, earlier in batch:
            if action != Action.CREATED and not earlier:
                gone = Problem((), "Its earlier version is no longer in the history.", "pruned")
                yield Entry({"code": code}, errors=(gone,))
                continue
            old, new = (orjson.loads(each) if each else None for each in (body, earlier))
            # Naming the parent has a variant restored after it.
            yield Entry({"code": code, "old": old, "new": new, "parent": (new or {}).get("parent")})


def _drop_unused(created: list[Ref]) -> None:
    """Delete the reference data that came with the changeset, where nothing uses it now."""
    reference = current_reference()
    for ref in reversed(created):
        if (row := reference.get(ref)) is None or _is_wanted(row, ref):
            continue
        with suppress(ProtectedError, RestrictedError):
            KINDS[ref.kind].objects.filter(pk=row.pk).delete()
    requirements_may_have_changed()


def _is_wanted(row: object, ref: Ref) -> bool:
    """In use in a way that the database does not protect."""
    if ref.kind == "language":
        return Article.objects.filter(name__has_key=ref.code).exists()
    if isinstance(row, Attribute):
        return row.options.exists()
    return isinstance(row, Category) and row.requirements.exists()
