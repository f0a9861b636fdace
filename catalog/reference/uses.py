"""What uses a row of reference data, and deleting one that nothing uses."""

from collections.abc import Iterator
from typing import Any

from django.db import models, transaction

from catalog.models import Article, Language, SavedFilter
from catalog.models.reference import changing_reference
from catalog.problems import Problem, Refused, shown
from catalog.querying.filters import FilterError, fields_used

_EXAMPLES = 5


def uses_of(row: Any) -> list[str]:
    """Such as `2 articles ("A", "B")`. Saved filters are not included."""
    return [_counted(rows) for rows in _users(row) if rows.exists()]


def delete_unused(row: Any) -> None:
    """Raises Refused, saying what uses the row."""
    with changing_reference():
        if not (uses := uses_of(row)):
            broken = _broken_filters()
            with transaction.atomic():
                type(row).objects.filter(pk=row.pk).delete()
                uses = [f"the saved filter {shown(name)}" for name in _broken_filters() - broken]
                transaction.set_rollback(bool(uses))
        if uses:
            what = f"The {row._meta.verbose_name} {shown(row.code)}"
            message = f"{what} is used by {' and '.join(sorted(uses))}. Change that first."
            raise Refused(Problem((), message, "in_use"))


def _users(row: Any) -> Iterator[models.QuerySet[Any]]:
    if isinstance(row, Language):
        yield Article.objects.filter(name__has_key=row.code)
    for link in row._meta.get_fields(include_hidden=True):
        if getattr(link, "on_delete", None) not in (models.PROTECT, models.RESTRICT):
            continue
        rows = link.related_model._base_manager.filter(**{link.field.name: row})
        is_part = any(field.name == "article" for field in rows.model._meta.fields)
        yield Article.objects.filter(pk__in=rows.values("article")) if is_part else rows


def _counted(rows: models.QuerySet[Any]) -> str:
    count, meta = rows.count(), rows.model._meta
    first = (rows.order_by("code") if rows.model is Article else rows)[:_EXAMPLES]
    examples = [shown(getattr(each, "code", each)) for each in first]
    more = ", …" if count > _EXAMPLES else ""
    noun = meta.verbose_name if count == 1 else meta.verbose_name_plural
    return f"{count:,} {noun} ({', '.join(examples)}{more})"


def _broken_filters() -> set[str]:
    broken = set()
    for saved in SavedFilter.objects.all():
        try:
            fields_used(saved.filter)
        except FilterError:
            broken.add(saved.name)
    return broken
