"""How other parts of the hub add to the article list and the article page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from catalog.models import Article

Spec = dict[str, Any]
"""A filter in the filter language."""


@dataclass(frozen=True)
class ListColumn:
    key: str
    label: str
    cells: Callable[[Sequence[Article]], Mapping[int, str]]
    """Called once a page. Gives each article's cell by its id; text is escaped unless safe."""
    permission: str = "catalog.view_article"


@dataclass(frozen=True)
class ListFilter:
    key: str
    label: str
    choices: Callable[[], Sequence[tuple[str, str]]]
    """Values and their labels. With none, the filter is not shown."""
    spec: Callable[[str], Spec]
    """The filter that a chosen value stands for."""
    permission: str = "catalog.view_article"


@dataclass(frozen=True)
class ListAction:
    """A page that gets the ticked articles, or else the whole list, as `?filter=JSON`."""

    label: str
    icon: str
    url_name: str
    permissions: tuple[str, ...] = ("catalog.view_article",)
    """Any one of these shows it. The page checks for itself."""


@dataclass(frozen=True)
class ArticleTab:
    key: str
    label: str
    render: Callable[[HttpRequest, Article], str]
    """Gives the tab's HTML. It is called when the tab is first opened."""
    permission: str = "catalog.view_article"
    order: int = 50


columns: list[ListColumn] = []
filters: list[ListFilter] = []
actions: list[ListAction] = []
tabs: list[ArticleTab] = []

add_column = columns.append
add_filter = filters.append
add_action = actions.append
add_tab = tabs.append
