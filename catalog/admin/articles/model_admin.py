"""Articles in the admin site. Each view is a page of this package: none saves a model."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from unfold.admin import ModelAdmin

from catalog.admin.articles.editing import AddPage, ChangePage
from catalog.admin.articles.history import Delete
from catalog.admin.articles.listing import ArticleList
from catalog.admin.files.buttons import ArticleFiles
from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import number_in
from catalog.models import Article
from catalog.querying.search import search

add_to_menu(
    MenuEntry(
        "Catalogue",
        "Articles",
        "inventory_2",
        "admin:catalog_article_changelist",
        "catalog.view_article",
        order=10,
    )
)


class ArticlePages(ModelAdmin):
    change_list_template = "admin/catalog/article/list.html"
    # For other admins' autocomplete fields.
    search_fields = ["search_text"]
    ordering = ["code"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Article], search_term: str
    ) -> tuple[QuerySet[Article], bool]:
        return search(queryset, search_term), False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        view = ArticleList.as_view(
            template_name=self.change_list_template, extra_context=extra_context
        )
        return view(request)

    def add_view(self, request: HttpRequest) -> Any:
        return AddPage.as_view()(request)

    def change_view(self, request: HttpRequest, object_id: str) -> Any:
        return ChangePage.as_view()(request, object_id=object_id)

    def delete_view(self, request: HttpRequest, object_id: str) -> Any:
        return Delete.as_view()(request, object_id=object_id)

    def history_view(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        page = reverse("admin:catalog_article_change", args=[number_in(object_id)])
        return redirect(f"{page}#history")


@admin.register(Article)
class ArticleAdmin(ArticleFiles, ArticlePages):
    pass
