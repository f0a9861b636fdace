"""The article list."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote, unquote

import orjson
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from catalog.admin import extensions
from catalog.admin.articles.columns import COLUMNS, USUAL, Column, Row, attribute_column
from catalog.admin.articles.filters import FilterForm
from catalog.admin.extensions import ListAction, ListColumn, Spec
from catalog.admin.fields import CodeField, CodesField
from catalog.admin.pages import AdminPage, number_in, url_of
from catalog.admin.specs import all_of, described, filter_of, url_with_filter
from catalog.admin.uploads import picture_of
from catalog.models import Article, SavedFilter
from catalog.problems import HubError
from catalog.querying.filters import select_articles
from catalog.reading import resolve_all
from catalog.reference.snapshot import current_reference

PAGE_SIZE = 50
# Counting stops here, as it would otherwise be the slowest part of the page.
MAX_COUNT = 20_000
MAX_COLUMNS = 30
_SORTS = ("code", "display_name", "completeness", "updated_at")
_COOKIE = "article_columns"


class ArticleList(AdminPage):
    permission_required = "catalog.view_article"
    title = "Articles"

    def post(self, request: HttpRequest) -> HttpResponse:
        """Keep a choice of columns, or hand the ticked articles or the filter to an action."""
        for action in self.actions():
            if action.url_name == request.POST.get("action"):
                ticked = request.POST.getlist("code")
                spec = {"code": ticked} if ticked else self.selection()[0]
                if spec is not None:
                    return redirect(url_with_filter(spec, action.url_name))
        response = redirect(request.get_full_path())
        if "columns" in request.POST:
            attributes = [f"attributes.{code}" for code in request.POST.getlist("attributes")]
            keys = [*request.POST.getlist("column"), *attributes][:MAX_COLUMNS]
            chosen = quote("\n".join(["chosen", *keys]))
            response.set_cookie(_COOKIE, chosen, max_age=365 * 86400, samesite="Lax")
        return response

    def actions(self) -> list[ListAction]:
        has_perm = self.request.user.has_perm
        return [each for each in extensions.actions if any(map(has_perm, each.permissions))]

    def selection(self) -> tuple[Spec | None, dict[str, Any]]:
        """The list as one filter, or None if a part of it is wrong; and how to show that."""
        self.reference = current_reference()
        form = FilterForm(self.request, self.reference)
        context: dict[str, Any] = {"form": form}
        if not form.is_valid():
            return None, context | {"error": "A filter has a value that it cannot take."}
        try:
            given, chosen = filter_of(self.request), dict(form.chosen())
            spec = all_of([given, *chosen.values()])
            self.articles = select_articles(spec)
        except HubError as error:
            return None, context | {"error": str(error)}
        return spec, context | {"chips": list(self.chips(given, chosen))}

    def chips(self, given: Spec, chosen: dict[str, Spec]) -> Iterator[tuple[str, str]]:
        """Each condition in words, with the address of the list without it."""
        for key in given:
            rest = {other: value for other, value in given.items() if other != key}
            without = self.link(filter=orjson.dumps(rest).decode() if rest else None)
            yield described({key: given[key]}, self.reference), without
        query = self.request.GET
        for name, spec in chosen.items():
            gone = dict.fromkeys(key for key in query if f"{key}.".startswith(f"{name}."))
            others = [code for code in query.getlist("attribute") if f"attributes.{code}" != name]
            yield described(spec, self.reference), self.link(**gone, attribute=others)

    def link(self, **changes: Any) -> str:
        query = self.request.GET.copy()
        for key, value in ({"page": ""} | changes).items():
            query.setlist(key, value if isinstance(value, list) else [value])
        for key, given in list(query.lists()):
            query.setlist(key, [str(value) for value in given if value])
        return f"?{query.urlencode()}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        spec, context = self.selection()
        picker = CodeField("attribute", self.reference, searched=True).widget
        context |= {
            "actions": self.actions(),
            "attribute_picker": picker.render("attribute", None, {"id": "filter_attribute"}),
            "saved": [
                (each.name, url_with_filter(each.filter)) for each in SavedFilter.objects.all()
            ],
        }
        if spec is not None:
            context |= self.results(self.articles) | {
                "spec": spec,
                "spec_json": orjson.dumps(spec).decode(),
                "save_url": url_with_filter(spec, "admin:catalog_savedfilter_save"),
            }
        return super().get_context_data(**context, **kwargs)

    def results(self, articles: QuerySet[Article]) -> dict[str, Any]:
        sort = self.request.GET.get("sort", "")
        sort = sort if sort.removeprefix("-") in _SORTS else "code"
        tie_break = () if sort.endswith("code") else ("-pk" if sort[0] == "-" else "pk",)
        number = max(number_in(self.request.GET.get("page")), 1)
        start = (number - 1) * PAGE_SIZE
        # Ids first: sorting and skipping whole rows with their documents would be slow.
        ordered = articles.order_by(sort, *tie_break).values_list("pk", flat=True)
        ids = list(ordered[start : start + PAGE_SIZE + 1])
        has_next = len(ids) > PAGE_SIZE
        count = articles[: MAX_COUNT + 1].count() if has_next or start else len(ids)
        found = Article.objects.select_related("revision").in_bulk(ids[:PAGE_SIZE])
        shown = [found[pk] for pk in ids if pk in found]
        return self.table(shown, sort) | {
            "count": min(count, MAX_COUNT),
            "count_is_cut": count > MAX_COUNT,
            "first": start + 1,
            "last": start + len(shown),
            "previous": number > 1 and self.link(page=number - 1),
            "next": has_next and self.link(page=number + 1),
        }

    def table(self, articles: list[Article], sort: str) -> dict[str, Any]:
        has_perm = self.request.user.has_perm
        added = {each.key: each for each in extensions.columns if has_perm(each.permission)}
        keys = unquote(self.request.COOKIES.get(_COOKIE, "")).splitlines() or [*USUAL, *added]
        attributes = [code for code in self.reference.attributes if f"attributes.{code}" in keys]
        columns = [
            *(attribute_column(code, self.reference) for code in attributes),
            *(column for key, column in COLUMNS.items() if key in keys),
            *(_filled(column, articles) for key, column in added.items() if key in keys),
        ]
        documents = resolve_all([each.document for each in articles], self.reference)
        rows = [Row(*pair, self.reference) for pair in zip(articles, documents, strict=True)]
        headers = [("Code", "code", ""), ("Name", "display_name", "")]
        headers += [(column.label, column.sort, column.style) for column in columns]
        picker = CodesField("attribute", self.reference).widget
        offered: dict[str, Any] = COLUMNS | added
        return {
            "headers": [self.header(*each, sort) for each in headers],
            "rows": [
                {
                    "article": row.article,
                    "url": url_of(row.article),
                    "parent": row.document.get("parent"),
                    "picture": picture_of(row.document),
                    "cells": [(column.cell(row), column.style) for column in columns],
                }
                for row in rows
            ],
            "column_choices": [(key, each.label, key in keys) for key, each in offered.items()],
            "column_picker": picker.render(
                "attributes", attributes, {"id": "attribute-columns", "form": "columns"}
            ),
        }

    def header(self, label: str, field: str, style: str, sort: str) -> dict[str, Any]:
        order = {field: "ascending", f"-{field}": "descending"}.get(sort)
        url = field and self.link(sort=f"-{field}" if sort == field else field)
        return {"label": label, "style": style, "order": order, "url": url}


def _filled(column: ListColumn, articles: list[Article]) -> Column:
    cells = column.cells(articles)
    return Column(column.label, lambda row: cells.get(row.article.pk, ""))
