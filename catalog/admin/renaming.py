"""The pages that give an article or a category another code."""

from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from catalog.admin.access import origin_for
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, number_in, page, url_of
from catalog.models import Article, Category
from catalog.problems import HubError, shown
from catalog.rights import Rights
from catalog.writing.renaming import rename_article, rename_category


class RenameForm(forms.Form):
    code = forms.CharField(label="New code")


class RenamePage(AdminPage):
    model: ClassVar[type[Article] | type[Category]]
    template_name = "admin/catalog/rename.html"
    title = "Rename"

    @cached_property
    def row(self) -> Any:
        return get_object_or_404(self.model, pk=number_in(self.kwargs["pk"]))

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.row)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.show(RenameForm(initial={"code": self.row.code}))

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        form, old = RenameForm(request.POST), self.row.code
        if form.is_valid():
            new = form.cleaned_data["code"]
            for problem in self.rename(new):
                form.add_error("code", problem)
            if not form.errors:
                messages.success(request, f"{shown(old)} has been renamed to {shown(new)}.")
                return redirect(url_of(self.row))
        return self.show(form)

    def rename(self, new: str) -> list[str]:
        """Returns why it was not done."""
        row, origin = self.row, origin_for(self.request)
        guard = Rights.of(self.request.user).guard
        try:
            if isinstance(row, Category):
                report = rename_category(row.code, new, origin, tree=row.tree.code, guard=guard)
            else:
                report = rename_article(row.code, new, origin, guard=guard)
        except HubError as error:
            return [str(error)]
        return [f"{each.code}: {each.message}" for each in report.errors[:10]]

    def show(self, form: RenameForm) -> HttpResponse:
        kind = self.model._meta.model_name
        return super().get(self.request, form=form, row=self.row, kind=kind, back=url_of(self.row))


@page("catalog/article/<int:pk>/rename/", "catalog_article_rename")
class RenameArticle(RenamePage):
    model = Article
    permission_required = ("catalog.change_article", "catalog.publish_article")


@page("catalog/category/<int:pk>/rename/", "catalog_category_rename")
class RenameCategory(RenamePage):
    model = Category
    permission_required = ("catalog.change_category", "catalog.publish_article")
