"""The filter language. One filter selects articles for a list, an export, an edit or a sync."""

from collections.abc import Callable, Mapping
from typing import Any

from django.db.models import Q, QuerySet

from catalog.documents import values
from catalog.models import Article, SavedFilter
from catalog.problems import Path, shown
from catalog.querying.conditions import FilterError, Scope, compiled
from catalog.querying.expressions import always, complement
from catalog.querying.fields import FIELDS, find_field, leaf
from catalog.querying.kinds import MAX_TEXT, UnknownReference, any_of, choice
from catalog.querying.quality import FINDINGS, open_findings
from catalog.querying.search import matching

__all__ = ["FilterError", "depends_on_clock", "fields_used", "register_field", "select_articles"]

Spec = Mapping[str, Any]


def select_articles(
    spec: Spec | None, articles: QuerySet[Article] | None = None
) -> QuerySet[Article]:
    """Those of `articles`, or of all, that the filter selects. A bad one raises FilterError."""
    articles = Article.objects.all() if articles is None else articles
    return articles if spec in (None, {}) else articles.filter(_condition(spec, Scope()))


def depends_on_clock(spec: Spec | None) -> bool:
    """Whether the filter can select other articles tomorrow though nothing has been changed."""
    return _examined(spec).uses_clock


def fields_used(spec: Spec | None) -> set[str]:
    """The first step of each path that the filter reads, such as `rates`, saved filters too."""
    return _examined(spec).fields


def register_field(name: str, condition: Callable[[Path, Any], Q]) -> None:
    """Add a field, from an app's `ready`.

    `condition` gets the steps of the path after `name`, and the value that the filter gives it.
    It returns a condition on `Article` that joins no table with several rows an article, or
    raises ValueError with a message for the user.
    """

    def find(steps: Path, _: Scope) -> Callable[[Any, Scope], Q]:
        def field(operand: Any, scope: Scope) -> Q:
            scope.spend(conditions=1)
            return condition(steps, operand)

        return field

    FIELDS[name] = find


def _examined(spec: Spec | None) -> Scope:
    scope = Scope()
    _condition({} if spec is None else spec, scope)
    return scope


def _condition(spec: Any, scope: Scope) -> Q:
    return compiled(spec, lambda key: find_field(key, scope), scope)


def _saved(operand: Any, scope: Scope) -> Q:
    name = values.text(operand, MAX_TEXT)
    saved = SavedFilter.objects.filter(name=name).first()
    if saved is None:
        raise UnknownReference(f"There is no saved filter {shown(name)}.")
    if name in scope.saved:
        raise ValueError(f"The saved filter {shown(name)} includes itself.")
    scope.saved.append(name)
    condition = _condition(saved.filter, scope)
    scope.saved.pop()
    return condition


def _missing(operand: Any, scope: Scope) -> Q:
    paths = [values.text(path, MAX_TEXT) for path in scope.listed(operand)]
    return any_of(find_field(path, scope)(None, scope) for path in paths) or complement(always())


def _search(operand: Any, scope: Scope) -> Q:
    scope.spend(conditions=5)
    return matching(values.text(operand, MAX_TEXT)) or always()


def _finding(operand: Any, scope: Scope) -> Q:
    scope.spend(conditions=10)
    return open_findings(choice(FINDINGS).clean(operand), scope)


FIELDS.update(
    saved=leaf(lambda _: _saved),
    missing=leaf(lambda _: _missing),
    search=leaf(lambda _: _search),
    finding=leaf(lambda _: _finding),
)
