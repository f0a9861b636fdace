"""The quality findings: how many there are of each kind, and each kind's list."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, Crumb, page, url_of
from catalog.admin.specs import url_with_filter
from catalog.admin.uploads import picture_of
from catalog.curation.findings import CHECKS, Check, Note
from catalog.models import Article, Dismissal
from catalog.reading import resolve_all
from catalog.reference.snapshot import current_reference

PAGE_SIZE = 50
MAX_COUNT = 10_000
_TABS = {
    "expired_rate": "rates",
    "missing_rate": "rates",
    "dear_pack": "rates",
    "net_above_gross": "packaging",
}

add_to_menu(
    MenuEntry("Catalogue", "Quality", "rule", "admin:catalog_quality", "catalog.view_article", 30)
)


@page("catalog/quality/", "catalog_quality")
class Overview(AdminPage):
    """The counts are fetched afterwards, one by one, as each may read the whole catalogue."""

    permission_required = "catalog.view_article"
    template_name = "admin/catalog/curation/quality.html"
    title = "Quality"
    extra_context = {"checks": CHECKS.values()}


@page("catalog/quality/<slug:key>/", "catalog_findings")
class Findings(AdminPage):
    permission_required = "catalog.view_article"
    template_name = "admin/catalog/curation/findings.html"

    @property
    def check(self) -> Check:
        if self.kwargs["key"] not in CHECKS:
            raise Http404
        return CHECKS[self.kwargs["key"]]

    def get_title(self) -> str:
        return self.check.title

    def get_crumbs(self) -> list[Crumb]:
        return [("Quality", reverse("admin:catalog_quality"))]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "count" in request.GET:
            count = self.check.articles()[: MAX_COUNT + 1].count()
            context = {"count": min(count, MAX_COUNT), "is_cut": count > MAX_COUNT}
            return render(request, "admin/catalog/curation/count.html", context)
        dismissed, after = "dismissed" in request.GET, request.GET.get("after", "")
        articles = self.check.articles(dismissed=dismissed).filter(code__gt=after.replace("\0", ""))
        codes = list(articles.order_by("code").values_list("code", flat=True)[: PAGE_SIZE + 1])
        return super().get(
            request,
            check=self.check,
            rows=self.rows(codes[:PAGE_SIZE]),
            next=codes[PAGE_SIZE - 1] if len(codes) > PAGE_SIZE else None,
            dismissed=dismissed,
            has_dismissed=Dismissal.objects.filter(finding=self.check.key).exists(),
            list_url=url_with_filter({"finding": self.check.key}),
        )

    def post(self, request: HttpRequest, key: str) -> HttpResponse:
        if not request.user.has_perm("catalog.publish_article"):
            raise PermissionDenied
        codes = [code.replace("\0", "") for code in request.POST.getlist("code")]
        (self.check.reopen if "dismissed" in request.GET else self.check.dismiss)(*codes)
        return redirect(request.get_full_path())

    def rows(self, codes: list[str]) -> list[dict[str, Any]]:
        reference = current_reference()
        articles = (
            Article.objects.filter(code__in=codes).select_related("revision").order_by("code")
        )
        documents = resolve_all([article.document for article in articles], reference)
        notes = self.check.notes(documents, reference)
        return [
            {
                "article": article,
                "url": f"{url_of(article)}#{_TABS.get(self.check.key, 'content')}",
                "picture": picture_of(document),
                "notes": [(note, _compare_url(article, note)) for note in notes[article.code]],
                "codes": _dismissed_together(article, notes[article.code]),
            }
            for article, document in zip(articles, documents, strict=True)
        ]


def _compare_url(article: Article, note: Note) -> str:
    return url_with_filter({"code": [article.code, note.partner]}, "admin:catalog_article_merge")


def _dismissed_together(article: Article, notes: list[Note]) -> list[str]:
    """A pair is one finding, so it leaves the list as one."""
    partners = {note.partner for note in notes if note.partner}
    return [article.code, *partners] if len(partners) == 1 else [article.code]
