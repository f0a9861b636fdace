"""What uses a row of reference data, and deleting one that nothing uses."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models

from catalog.models import Article, Language, SavedFilter
from catalog.models.reference import changing_reference
from catalog.problems import Problem, Refused, shown
from catalog.reference.mentions import SAVED_FILTER, Mentions
from catalog.reference.snapshot import KIND_OF, Ref, ref_of

_EXAMPLES = 5


def uses_of(row: Any, mentions: Mentions | None = None) -> list[str]:
    """Such as `2 articles ("A", "B")` or `the connection "shop"`.

    To ask about many rows, pass one `Mentions` for them all.
    """
    uses = [_counted(rows) for rows in _users(row) if rows.exists()]
    for noun, names in (mentions or Mentions()).of(_refs(row)).items():
        listed = _listed(sorted(names), len(names))
        uses.append(
            f"{len(names):,} {noun}s ({listed})" if len(names) > 1 else f"the {noun} {listed}"
        )
    return uses


def why_kept(row: Any, mentions: Mentions | None = None) -> str:
    """What to tell someone who would delete the row. Empty if nothing uses it."""
    if not (uses := uses_of(row, mentions)):
        return ""
    what = f"The {row._meta.verbose_name} {shown(getattr(row, 'code', row))}"
    return f"{what} is used by {' and '.join(sorted(uses))}. Change that first."


def delete_unused(row: Any, mentions: Mentions | None = None) -> None:
    """Raises Refused, saying what uses the row."""
    with changing_reference():
        if why := why_kept(row, mentions):
            raise Refused(Problem((), why, "in_use"))
        type(row).objects.filter(pk=row.pk).delete()


def _refs(row: Any) -> list[Ref]:
    if isinstance(row, SavedFilter):
        return [Ref(SAVED_FILTER, row.name)]
    if type(row) not in KIND_OF:
        return []
    ref = ref_of(row)
    return [ref, *(ref._replace(code=code) for code in getattr(row, "former_codes", ()))]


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
    noun = meta.verbose_name if count == 1 else meta.verbose_name_plural
    return f"{count:,} {noun} ({_listed((getattr(each, 'code', each) for each in first), count)})"


def _listed(names: Iterable[object], count: int) -> str:
    return ", ".join(map(shown, list(names)[:_EXAMPLES])) + (", …" if count > _EXAMPLES else "")
