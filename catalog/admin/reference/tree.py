"""The page that shows a category tree, with counts and moves."""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin.access import origin_for
from catalog.admin.pages import AdminPage, url_of
from catalog.admin.specs import url_with_filter
from catalog.admin.wording import name_of
from catalog.documents.schema import MAIN_TREE
from catalog.documents.values import fold
from catalog.models import Article, ArticleCategory, CatalogState, Category
from catalog.reference.records import upsert_records
from catalog.reference.snapshot import Ref, current_reference

# A tree of up to this many categories is sent whole. A larger one loads each branch when opened.
SMALL_TREE = 150
SHOWN_MATCHES = 100


def tree_url(category: Category) -> str:
    """The tree, opened as far as the category."""
    query = urlencode({"tree": category.tree.code, "at": category.code})
    return f"{reverse('admin:catalog_category_changelist')}?{query}#category-{category.pk}"


@lru_cache(maxsize=8)
def _counts(tree: str, stamp: UUID, revision: int) -> Counter[int]:
    """The articles in or below each category, as the article list would count them.

    The other arguments only tell the cache when the catalogue has changed.
    """
    reference = current_reference()
    above = {
        category.pk: [each.pk for each in reference.category_path(tree, code)]
        for code, category in reference.categories(tree).items()
    }
    assigned = ArticleCategory.objects.filter(category__tree__code=tree)
    heirs = Article.objects.exclude(parent=None).exclude(pk__in=assigned.values("article"))
    heirs_of = dict(heirs.values_list("parent").annotate(Count("pk")))
    alike: Counter[tuple[int, ...]] = Counter()
    rows = assigned.order_by("article").values_list("article", "category").iterator(10_000)
    for article, own in groupby(rows, itemgetter(0)):
        alike[tuple(category for _, category in own)] += 1 + heirs_of.get(article, 0)
    counts: Counter[int] = Counter()
    for categories, count in alike.items():
        for pk in {pk for category in categories for pk in above.get(category, ())}:
            counts[pk] += count
    return counts


class TreePage(AdminPage):
    permission_required = "catalog.view_category"
    template_name = "admin/catalog/category/tree.html"
    title = "Categories"

    def load(self) -> None:
        self.state = CatalogState.current()
        self.reference = current_reference(self.state)
        trees = self.reference.trees
        self.tree = self.request.GET.get("tree", MAIN_TREE)
        if self.tree not in trees:
            self.tree = next(iter(trees), MAIN_TREE)
        self.categories = self.reference.categories(self.tree)
        self.children: dict[int | None, list[Category]] = defaultdict(list)
        for category in self.categories.values():
            self.children[category.parent_id].append(category)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.load()
        self.counts = _counts(self.tree, self.state.reference_stamp, self.state.last_revision)
        self.opened = self.reference.category_path(self.tree, request.GET.get("at", ""))
        context: dict[str, Any] = {"tree": self.tree, "trees": self.reference.trees.values()}
        if branch := self.categories.get(request.GET.get("below", "")):
            context["nodes"] = self.nodes(branch.pk)
            return render(request, "admin/catalog/category/branch.html", context)
        if wanted := fold(request.GET.get("q", "")).split():
            found = [
                self.node(each)
                | {"name": name_of(Ref("category", code, self.tree), self.reference)}
                for code, each in self.categories.items()
                if all(word in fold(f"{code} {each}") for word in wanted)
            ]
            return super().get(request, **context, nodes=found[:SHOWN_MATCHES], found=len(found))
        return super().get(request, **context, nodes=self.nodes(None))

    def nodes(self, parent: int | None) -> list[dict[str, Any]]:
        nodes = []
        for category in self.children[parent]:
            node = self.node(category) | {"has_children": bool(self.children[category.pk])}
            is_small = len(self.categories) <= SMALL_TREE
            if is_small or category in self.opened:
                node["children"] = self.nodes(category.pk)
                node["is_open"] = parent is None or category in self.opened
            nodes.append(node)
        return nodes

    def node(self, category: Category) -> dict[str, Any]:
        required = self.reference.requirements.get(Ref("category", category.code, self.tree), ())
        return {
            "category": category,
            "name": str(category),
            "url": url_of(category),
            "count": self.counts[category.pk],
            "articles_url": url_with_filter({f"categories.{self.tree}": [category.code]}),
            "required": sorted(str(self.reference.attributes[code]) for code in required),
        }

    def post(self, request: HttpRequest) -> HttpResponse:
        """Move a category `up` or `down` among its siblings, or `move` it below a `parent`."""
        if not request.user.has_perm("catalog.change_category"):
            raise PermissionDenied
        self.load()
        how = next((key for key in ("up", "down", "move") if request.POST.get(key)), "")
        if (category := self.categories.get(request.POST.get(how, ""))) is None:
            raise Http404("There is no such category.")
        changes: list[dict[str, Any]]
        if how == "move":
            changes = [{"code": category.code, "parent": request.POST.get("parent") or None}]
        else:
            siblings = self.children[category.parent_id]
            place = max(siblings.index(category) + (1 if how == "down" else -1), 0)
            siblings.remove(category)
            siblings.insert(place, category)
            changes = [{"code": each.code, "position": n} for n, each in enumerate(siblings)]
        records = [{"tree": self.tree, **each} for each in changes]
        report = upsert_records("category", records, origin_for(request, f"Move {category}"))
        for error in report.errors:
            messages.error(request, error.message)
        return redirect(tree_url(category))
