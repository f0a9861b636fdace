"""The base of the admin's own pages, and their addresses."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.contrib import admin
from django.contrib.auth.mixins import PermissionRequiredMixin
from django.db.models import Model
from django.http import HttpRequest
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.views.generic import TemplateView, View

from catalog.admin.widgets import PICKER_MEDIA

Crumb = tuple[str, str]
"""A title and its address."""

_View = TypeVar("_View", bound="type[View[Any]]")
_pages: list[URLPattern] = []
admin.site.extra_urls = lambda: _pages  # type: ignore[attr-defined]


def page(route: str, name: str, *, cacheable: bool = False) -> Callable[[_View], _View]:
    """Serve a view to staff at `/admin/ROUTE`, under the name `admin:NAME`."""

    def register(view: _View) -> _View:
        _pages.append(path(route, admin.site.admin_view(view.as_view(), cacheable), name=name))
        return view

    return register


class AdminPage(PermissionRequiredMixin, TemplateView):
    """A page whose template extends `admin/page.html`. It must name `permission_required`."""

    title = ""

    def get_title(self) -> str:
        return self.title

    def get_crumbs(self) -> Sequence[Crumb]:
        """The pages above this one."""
        return ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = page_context(self.request, self.get_title(), self.get_crumbs())
        return context | super().get_context_data(**kwargs)


def page_context(request: HttpRequest, title: str, crumbs: Sequence[Crumb] = ()) -> dict[str, Any]:
    """What `admin/page.html` needs."""
    context = admin.site.each_context(request)
    return {**context, "title": title, "crumbs": crumbs, "media": PICKER_MEDIA}


def list_crumb(model: type[Model]) -> Crumb:
    opts = model._meta
    url = reverse(f"admin:{opts.app_label}_{opts.model_name}_changelist")
    return capfirst(str(opts.verbose_name_plural)), url


def crumbs_to(row: Model) -> list[Crumb]:
    """The list that holds a row, and the row's own page."""
    return [list_crumb(type(row)), (str(row), url_of(row))]


def url_of(row: Model) -> str:
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", args=[row.pk])


def number_in(given: object) -> int:
    """An id, version or page number from a request; 0 for anything that cannot be one."""
    text = str(given)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 16 else 0
