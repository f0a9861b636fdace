"""An article's history, going back to an earlier version, and deleting it."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string

from catalog.admin.access import announce, write_one
from catalog.admin.extensions import ArticleTab, add_tab
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, list_crumb, number_in, page, url_of
from catalog.admin.wording import diff_rows, revision_rows
from catalog.models import Article
from catalog.problems import Refused
from catalog.querying.lineage import history_of
from catalog.reference.history import History
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Entry, Mode, Outcome, Result
from catalog.writing.renaming import renames_since

PAGE_SIZE = 15


def history_tab(request: HttpRequest, article: Article) -> str:
    before = number_in(request.GET.get("before")) or article.version + 1
    revisions = history_of(article.code).filter(version__lt=before)
    found = list(revisions.select_related("changeset").order_by("-version")[: PAGE_SIZE + 1])
    history = History(current_reference())
    entries = [
        (each, revision_rows(before, each, history))
        for each, before in zip(found[:PAGE_SIZE], [*found[1:], None], strict=False)
    ]
    context = {
        "article": article,
        "entries": entries,
        "older": found[PAGE_SIZE - 1].version if len(found) > PAGE_SIZE else None,
        "can_restore": Rights.of(request.user).can_edit,
    }
    return render_to_string("admin/catalog/article/history.html", context, request)


add_tab(ArticleTab("history", "History", history_tab, order=90))


class Confirmation(AdminPage):
    """Shows what one write would do to an article, and does it when asked."""

    template_name = "admin/catalog/article/confirm.html"
    article: Article

    def write(self, version: int, *, dry_run: bool) -> Outcome:
        raise NotImplementedError

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.article)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.article = get_object_or_404(Article, pk=number_in(kwargs["object_id"]))
        return self.preview(self.write(self.article.version, dry_run=True))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.article = get_object_or_404(Article, pk=number_in(kwargs["object_id"]))
        outcome = self.write(number_in(request.POST.get("version")), dry_run=False)
        if outcome.result is Result.FAILED:
            return self.preview(outcome)
        announce(request, outcome)
        is_gone = outcome.result is Result.REMOVED
        return redirect(list_crumb(Article)[1] if is_gone else url_of(self.article))

    def preview(self, outcome: Outcome) -> HttpResponse:
        rows = diff_rows(outcome.before, outcome.after)
        context = self.get_context_data(article=self.article, outcome=outcome, rows=rows)
        return self.render_to_response(context)


@page("catalog/article/<int:object_id>/restore/<int:version>/", "catalog_article_restore")
class Restore(Confirmation):
    extra_context = {"verb": "Restore"}

    def has_permission(self) -> bool:
        return Rights.of(self.request.user).can_edit

    def get_title(self) -> str:
        return f"Restore version {self.kwargs['version']}"

    def write(self, version: int, *, dry_run: bool) -> Outcome:
        revision = get_object_or_404(history_of(self.article.code), version=self.kwargs["version"])
        if revision.document is None:
            raise Http404("That version is the article's removal.")
        document = dict(revision.document)
        for rename in renames_since(revision.changeset):
            document = rename.applied(document)
        try:
            document = History(current_reference()).carried(
                document,
                lambda change: change.after_revision >= revision.number,
                beside=self.article.document,
            )
            entry = Entry(document, version=version)
        except Refused as refusal:
            entry = Entry({"code": self.article.code}, errors=refusal.problems)
        title = f"{self.get_title()} of {self.article.code}"
        return write_one(self.request, entry, title, Mode.REPLACE, dry_run=dry_run)


class Delete(Confirmation):
    permission_required = "catalog.delete_article"
    title = "Delete"
    extra_context = {"verb": "Delete", "deleting": True}

    def write(self, version: int, *, dry_run: bool) -> Outcome:
        entry = Entry({"code": self.article.code}, version=version)
        title = f"Delete {self.article.code}"
        return write_one(self.request, entry, title, lambda stored, given: None, dry_run=dry_run)
