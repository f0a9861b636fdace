"""Comparing two articles, and merging them field by field."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode

from catalog.admin.access import origin_for
from catalog.admin.extensions import ListAction, add_action
from catalog.admin.pages import AdminPage, Crumb, list_crumb, number_in, page, url_of
from catalog.admin.reports import report_context
from catalog.admin.specs import filter_of
from catalog.admin.uploads import picture_of
from catalog.admin.wording import field_name, value_text
from catalog.curation.merging import choices, merge_articles, pair
from catalog.models import Article, Changeset, Relation
from catalog.problems import HubError
from catalog.querying.filters import select_articles
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Report

_TO_MERGE = ("catalog.change_article", "catalog.delete_article", "catalog.publish_article")
_SIDES = ("survivor", "duplicate")

add_action(ListAction("Merge", "merge", "admin:catalog_article_merge", ("catalog.delete_article",)))


@page("catalog/article/merge/", "catalog_article_merge")
class Merge(AdminPage):
    """Takes `?survivor=CODE&duplicate=CODE`, or a filter that selects two articles."""

    permission_required = "catalog.view_article"
    template_name = "admin/catalog/curation/merge.html"
    title = "Compare and merge"

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            codes = self.codes()
            report = self.merge(*codes) if request.method == "POST" else Report()
            if report.changeset is None:
                return super().get(request, **self.comparison(codes, report))
        except HubError as error:
            messages.error(request, str(error))
            return redirect("admin:catalog_article_changelist")
        done = (
            '{1} has been merged into {0}. <a class="underline" href="{2}">See it, or undo it</a>.'
        )
        messages.success(request, format_html(done, *codes, url_of(Changeset(pk=report.changeset))))
        return redirect(url_of(Article.objects.get(code=codes[0])))

    post = get

    def codes(self) -> list[str]:
        if "survivor" in self.request.GET:
            return [self.request.GET.get(side, "").replace("\0", "") for side in _SIDES]
        older_first = select_articles(filter_of(self.request)).order_by("pk")
        codes = list(older_first.values_list("code", flat=True)[:3])
        if len(codes) != len(_SIDES):
            raise HubError("Tick the two articles that you want to compare and merge.")
        return codes

    def merge(self, survivor: str, duplicate: str) -> Report:
        request = self.request
        if not request.user.has_perms(_TO_MERGE):
            raise PermissionDenied
        origin = origin_for(request, f"Merge {duplicate} into {survivor}")
        first, second = (number_in(request.POST.get(f"version-{side}")) for side in _SIDES)
        rights = Rights.of(request.user)
        return merge_articles(survivor, duplicate, self.sides(), origin, rights, (first, second))

    def sides(self) -> dict[str, str]:
        given = self.request.POST.dict().items()
        return {
            name.removeprefix("take-"): side for name, side in given if name.startswith("take-")
        }

    def comparison(self, codes: list[str], report: Report) -> dict[str, Any]:
        # Versions are read first: if an edit comes in between, the merge is refused as stale.
        found = Article.objects.in_bulk(codes, field_name="code")
        documents, reference, chosen = pair(*codes), current_reference(), self.sides()
        swapped = urlencode(dict(zip(_SIDES, reversed(codes), strict=True)))
        return {
            "articles": [
                {
                    "side": side,
                    "article": found[code],
                    "url": url_of(found[code]),
                    "picture": picture_of(document),
                }
                for side, code, document in zip(_SIDES, codes, documents, strict=True)
            ],
            "survivor": codes[0],
            "duplicate": codes[1],
            "rows": [
                {
                    "choice": choice,
                    "name": field_name(choice.path, reference),
                    "side": chosen.get(choice.field, choice.suggested),
                    "values": [
                        (side, value_text(choice.path, choice.value(side), reference))
                        for side in _SIDES
                    ],
                }
                for choice in choices(*documents)
            ],
            "findings": report_context(report.as_json())["findings"],
            "variants": found[codes[1]].variants.count(),
            "relations": Relation.objects.filter(code=codes[1])
            .exclude(article__code=codes[0])
            .count(),
            "swap_url": f"{reverse('admin:catalog_article_merge')}?{swapped}",
            "can_merge": self.request.user.has_perms(_TO_MERGE),
        }
