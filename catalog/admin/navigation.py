"""The menu. Each part of the admin adds its own entries."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from django.http import HttpRequest
from django.urls import reverse

Section = Literal["", "Catalogue", "Platforms", "Activity", "Reference data", "Access"]
_FOLDED = ("Reference data", "Access")


@dataclass(frozen=True)
class MenuEntry:
    section: Section
    title: str
    icon: str
    """The name of a Material Symbol."""
    url_name: str
    permission: str
    order: int = 50
    badge: Callable[[HttpRequest], int] | None = None
    """Counts what waits there. It runs on every page, so it must be one quick query."""


_entries = [MenuEntry("", "Dashboard", "space_dashboard", "admin:index", "catalog.view_article")]


def add_to_menu(*entries: MenuEntry) -> None:
    _entries.extend(entries)


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    """The menu as unfold takes it."""
    allowed = [entry for entry in _entries if request.user.has_perm(entry.permission)]
    allowed.sort(key=lambda entry: (entry.order, entry.title))
    return [
        {
            "title": section,
            "collapsible": section in _FOLDED,
            "items": [_item(entry, request) for entry in allowed if entry.section == section],
        }
        for section in get_args(Section)
    ]


def _item(entry: MenuEntry, request: HttpRequest) -> dict[str, Any]:
    return {
        "title": entry.title,
        "icon": entry.icon,
        "link": reverse(entry.url_name),
        "badge": entry.badge(request) if entry.badge else None,
        "badge_variant": "primary",
    }
