"""The article page."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin import extensions
from catalog.admin.access import announce, write_one
from catalog.admin.articles.editor import Editor
from catalog.admin.articles.overview import overview
from catalog.admin.articles.saving import Overtaken
from catalog.admin.fields import CodeField
from catalog.admin.pages import AdminPage, Crumb, list_crumb, number_in, page, url_of
from catalog.admin.wording import rows_of, words
from catalog.documents.attributes import AttributeType
from catalog.documents.inheritance import OWN_KEYS
from catalog.documents.schema import Document, Values
from catalog.models import Article, Proposal, Revision
from catalog.problems import Problem, shown
from catalog.reading import documents_by_code
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Entry, Mode, Result


class ArticlePage(AdminPage):
    """What adding and changing share."""

    template_name = "admin/catalog/article/page.html"
    article: Article | None = None
    editor: Editor
    version = 0
    """The version from which the person began."""

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    def open(self, base: Document) -> None:
        request, self.reference = self.request, current_reference()
        self.rights = Rights.of(request.user)
        parent = base.get("parent")
        self.parent = documents_by_code([parent]).get(parent) if parent else None
        self.editor = Editor(
            base,
            self.parent,
            self.reference,
            self.rights,
            is_new=not self.version,
            data=request.POST.copy() if request.method == "POST" else None,
            files=request.FILES,
        )

    def save(self, document: Values, version: int, title: str) -> HttpResponse | None:
        """Where to go next, or None if the write path has found problems."""
        entry = Entry({"code": "", **document}, version=version)
        outcome = write_one(self.request, entry, title, Mode.REPLACE)
        if outcome.result is Result.FAILED:
            self.editor.show(map(self.reworded, outcome.errors))
            return None
        announce(self.request, outcome)
        article = Article.objects.filter(code=outcome.code).first()
        if article is None:
            return redirect(list_crumb(Article)[1])
        tab = self.request.POST.get("tab", "")
        return redirect(url_of(article) + (f"#{tab}" if tab.isidentifier() else ""))

    def reworded(self, problem: Problem) -> Problem:
        if problem.reason != "stale":
            return problem
        if self.version:
            return Problem((), "Someone has saved this article just now. Save again to compare.")
        return Problem(("code",), "Another article has this code. Choose a new one.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        editor, user = self.editor, self.request.user
        tabs = [
            {
                "key": key,
                "label": words(key),
                "panels": panels,
                "errors": sum(panel.error_count for panel in panels),
            }
            for key, panels in editor.tabs.items()
        ]
        adder = CodeField("attribute", self.reference, searched=True).widget
        context = {
            "article": self.article,
            "editor": editor,
            "tabs": tabs,
            "has_errors": editor.form.is_bound and not editor.is_valid(),
            "version": self.version,
            "rights": self.rights,
            "can_save": editor.can_edit_content or self.rights.prices,
            "attribute_picker": adder.render("", None, {"id": "add-attribute"}),
            "unit_codes": [unit["code"] for unit in editor.inherited.get("logistics_units", ())],
        }
        if self.article:
            waiting = Proposal.objects.filter(code=self.article.code, status="waiting")
            extra_tabs = [tab for tab in extensions.tabs if user.has_perm(tab.permission)]
            context |= overview(self.article, self.parent, self.reference) | {
                "extra_tabs": sorted(extra_tabs, key=lambda tab: tab.order),
                "waiting": waiting.count(),
            }
        return super().get_context_data(**context, **kwargs)


class AddPage(ArticlePage):
    """`?copy=CODE` starts from another article, and `?parent=CODE` makes a variant."""

    permission_required = "catalog.add_article"
    title = "New article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.open(self.beginning())
        return super().get(request)

    def post(self, request: HttpRequest) -> HttpResponse:
        self.open(self.beginning())
        saved = self.editor.is_valid() and self.save(self.editor.document(), 0, "Add an article")
        return saved or super().get(request)

    def beginning(self) -> Any:
        copy, parent = (self.request.GET.get(key, "") for key in ("copy", "parent"))
        found = documents_by_code(code for code in (copy, parent) if code and "\x00" not in code)
        start: Values = {"code": "", "status": "active"}
        if parent in found:
            return {**start, "parent": parent}
        if copy not in found:
            return start
        unwanted = OWN_KEYS if Rights.of(self.request.user).prices else {*OWN_KEYS, "rates"}
        document: Any = {key: value for key, value in found[copy].items() if key not in unwanted}
        for unit in document.get("logistics_units", ()):
            for key in OWN_KEYS:
                unit.pop(key, None)
        return {**document, **start, "status": "draft"}


class ChangePage(ArticlePage):
    permission_required = "catalog.view_article"

    def get_title(self) -> str:
        return self.editor.base["code"]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.article = get_object_or_404(_articles(), pk=number_in(kwargs["object_id"]))
        self.version = self.article.version
        self.open(self.article.document)
        return super().get(request)

    def post(self, request: HttpRequest, object_id: str) -> HttpResponse:
        if not Rights.of(request.user).can_edit:
            raise PermissionDenied
        # An article's id is the number of its first revision, which outlives it.
        self.article = _articles().filter(pk=number_in(object_id)).first()
        first = self.article or get_object_or_404(Revision, pk=number_in(object_id))
        history = Revision.objects.filter(code=first.code).select_related("changeset")
        latest = history.latest("version")
        self.version = number_in(request.POST.get("version")) or -1
        began = history.filter(version=self.version).first()
        base = began.document if began else None
        if (start := base or latest.document) is None:
            raise Http404
        self.open(start)
        if not self.editor.is_valid():
            return self.render_to_response(self.get_context_data())
        mine = self.editor.document()
        overtaken = None if latest == began else Overtaken(latest, base, mine)
        if overtaken:
            # A button of the notice says whose values win, and against which version.
            seen, _, winner = request.POST.get("resolve", "").partition(":")
            if overtaken.conflicts and seen != str(latest.version):
                conflicts = rows_of(overtaken.conflicts, self.reference)
                context = {"overtaken": overtaken, "conflicts": conflicts}
                return self.render_to_response(self.get_context_data(**context))
            mine = overtaken.merged(keep_mine=winner != "theirs")
        saved = self.save(mine, latest.version if latest.body else 0, f"Edit {first.code}")
        if saved and overtaken and not overtaken.conflicts:
            messages.warning(
                request,
                f"{latest.changeset.actor} changed this article while you were editing it. "
                "You changed different fields, so both your changes and theirs are kept.",
            )
        return saved or self.render_to_response(self.get_context_data())


def _articles() -> Any:
    return Article.objects.select_related("revision__changeset")


@page("catalog/article/attribute/", "catalog_article_attribute")
class AttributeField(AdminPage):
    """The field for one more attribute, to be put on the open page."""

    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        reference = current_reference()
        attribute = reference.attributes.get(request.GET.get("code", ""))
        if attribute is None:
            raise Http404
        context: dict[str, Any] = {"mirror": attribute}
        if attribute.type != AttributeType.REFERENCE:
            editor = Editor(Document(code="", status="active"), None, reference, Rights())
            context = {"field": editor.add_attribute(attribute)}
        return render(request, "admin/catalog/article/attribute.html", context)


@page("catalog/article/<int:pk>/tab/<slug:key>/", "catalog_article_tab")
class ExtraTab(AdminPage):
    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        tab = next((tab for tab in extensions.tabs if tab.key == kwargs["key"]), None)
        if tab is None:
            raise Http404
        if not request.user.has_perm(tab.permission):
            raise PermissionDenied
        return HttpResponse(tab.render(request, get_object_or_404(_articles(), pk=kwargs["pk"])))


@page("catalog/article/find/", "catalog_article_find")
class Find(AdminPage):
    """`?code=` leads to the article that has this code, or had it before a merge."""

    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        code = request.GET.get("code", "").replace("\x00", "")
        for lookup in "code", "former_codes__code":
            if article := Article.objects.filter(**{lookup: code}).first():
                return redirect(url_of(article))
        messages.warning(request, f"There is no article {shown(code)}.")
        return redirect(f"{reverse('admin:catalog_article_changelist')}?{urlencode({'q': code})}")
