"""What one caller may see and change. Every route asks here."""

from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Q, QuerySet

from catalog.documents.schema import READ_ONLY_KEYS, Document
from catalog.models import Article
from catalog.problems import Problem, Refused, shown
from catalog.querying.filters import fields_used, select_articles
from catalog.reference.snapshot import current_reference

# Other fields of the filter language tell of the hub's staff, its connections or other articles.
_OPEN_FIELDS = frozenset(
    {*Document.__annotations__, *READ_ONLY_KEYS}
    | {"search", "missing", "category", "direct_category", "completeness"}
)


@dataclass(frozen=True)
class Access:
    actor: str
    can_write: bool = False
    is_bound: bool = False
    """The caller is a supplier or a buyer, not one of the hub's own systems."""
    supplier: str | None = None
    by_supplier_code: bool = False
    """Articles are addressed by the supplier's own codes."""
    buyer: str | None = None
    needs_review: bool = False

    @property
    def is_trusted(self) -> bool:
        """Whether it may change what all articles share, such as reference data."""
        return self.can_write and not self.is_bound and not self.needs_review

    @property
    def code_field(self) -> str:
        return "supplier_code" if self.by_supplier_code else "code"

    def as_supplier(self, code: str) -> "Access":
        if self.supplier not in (None, code):
            message = f"This token is bound to the supplier {shown(self.supplier)}."
            raise Refused(Problem(("as_supplier",), message, "forbidden"))
        if code not in current_reference().parties:
            message = f"There is no supplier {shown(code)}."
            raise Refused(Problem(("as_supplier",), message, "unknown_reference"))
        return replace(self, supplier=code, by_supplier_code=True)

    def articles(self) -> QuerySet[Article]:
        if self.supplier is None:
            return Article.objects.all()
        party = current_reference().parties[self.supplier]
        inherits_it = Q(supplier=None, parent__in=Article.objects.filter(supplier=party))
        return Article.objects.filter(Q(supplier=party) | inherits_it)

    def selected(self, spec: Any, articles: QuerySet[Article]) -> QuerySet[Article]:
        """Apply a filter, unless what it selects would betray what the caller may not see."""
        if self.is_bound:
            allowed = _OPEN_FIELDS - {"rates"} if self.buyer else _OPEN_FIELDS
            for field in sorted(fields_used(spec) - allowed):
                message = f"This token cannot filter on {field}."
                raise Refused(Problem((field,), message, "forbidden"))
        return select_articles(spec, articles)
