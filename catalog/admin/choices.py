"""What the pickers search."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse

from catalog.admin.pages import AdminPage, number_in, page
from catalog.admin.wording import name_of
from catalog.documents.values import fold
from catalog.models import Article
from catalog.querying.search import search
from catalog.reference.snapshot import KINDS, Ref, current_reference

PAGE_SIZE = 30


@page("catalog/choices/<slug:kind>/", "catalog_choices")
class Choices(AdminPage):
    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        kind, term = kwargs["kind"], request.GET.get("term", "").replace("\x00", "")
        start = max(number_in(request.GET.get("page")) - 1, 0) * PAGE_SIZE
        end = start + PAGE_SIZE + 1
        if kind == "article":
            articles = search(Article.objects.only("code", "display_name"), term).order_by("code")
            found = [(article.code, str(article)) for article in articles[start:end]]
        elif kind in KINDS:
            found = list(islice(_reference(kind, request.GET.get("owner", ""), term), start, end))
        else:
            raise Http404
        results = [{"id": code, "text": text} for code, text in found[:PAGE_SIZE]]
        return JsonResponse({"results": results, "pagination": {"more": len(found) > PAGE_SIZE}})


def _reference(kind: str, owner: str, term: str) -> Iterator[tuple[str, str]]:
    reference, wanted = current_reference(), fold(term).split()
    names = {
        code: name_of(Ref(kind, code, owner), reference) for code in reference.table(kind, owner)
    }
    for code in names if kind == "option" else sorted(names, key=lambda code: fold(names[code])):
        if all(word in fold(f"{names[code]} {code}") for word in wanted):
            yield code, names[code]
