"""Where each path of the article document is found, with what a variant inherits."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import partial
from typing import Any, get_args

from django.db.models import Case, Exists, F, OuterRef, Q, Subquery, TextField, When
from django.db.models.functions import Coalesce, Greatest

from catalog import models
from catalog.documents import sections, values
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.inheritance import INHERITED_BY_KEY, OWN_KEYS
from catalog.documents.schema import MAIN_TREE, Document, Status
from catalog.models import Article
from catalog.problems import Path, shown
from catalog.querying import columns, kinds
from catalog.querying.columns import single
from catalog.querying.conditions import Field, Scope, UnknownField, Values
from catalog.querying.expressions import (
    Expression,
    Test,
    always,
    as_number,
    json_overlaid,
    json_text,
)
from catalog.querying.lineage import departures
from catalog.querying.measures import inherited_measure
from catalog.querying.parts import PARTS, across

Finder = Callable[[Path, Scope], Field]
"""Takes the steps of a path after its first."""

_BOOKKEEPING = ("version", "created_at", "updated_at")
_VALUE_COLUMNS: dict[str, str] = {
    AttributeType.TEXT: "text",
    AttributeType.NUMBER: "number",
    AttributeType.BOOLEAN: "boolean",
    AttributeType.DATE: "date",
}


def find_field(key: str, scope: Scope) -> Field:
    name, *steps = key.split(".")
    if name not in FIELDS:
        close = get_close_matches(name[:100], FIELDS, 1)
        hint = f' Did you mean "{close[0]}"?' if close else ""
        raise scope.error(f"{shown(name)} is not a field.{hint}", "unknown_field")
    scope.fields.add(name)
    return FIELDS[name](tuple(steps), scope)


def leaf(build: Callable[[Scope], Field]) -> Finder:
    """A field with no path below it."""

    def find(steps: Path, scope: Scope) -> Field:
        if steps:
            raise UnknownField(steps)
        return build(scope)

    return find


def _column(name: str, scope: Scope) -> Values:
    own = name in (*OWN_KEYS, *_BOOKKEEPING, "code")
    inherited = None if own else inherited_measure(name, _parents(name))
    return columns.column(Article._meta.get_field(name), scope, inherited)


def _parents(name: str) -> Expression:
    return F(f"parent__{name}")


def _status(scope: Scope) -> Values:
    inherited = Coalesce(_parents("status"), "status")
    status = Case(When(status="active", then=inherited), default="status")
    return Values(kinds.choice(get_args(Status)), lambda test: test(status) if test else always())


def _updated_at(scope: Scope) -> Values:
    """A variant changes when its parent does, so the later of their times counts."""

    latest = Greatest("updated_at", Coalesce(_parents("updated_at"), "updated_at"))

    def some(test: Test | None) -> Q:
        if test is None:
            return always()
        # The last test is enough, but the first two let the indexes narrow the search.
        return (test(F("updated_at")) | Q(parent__gt=0)) & test(latest)

    return Values(kinds.Moment(scope.period), some)


def _content(steps: Path, scope: Scope) -> Values:
    if steps not in ((), ("quantity",), ("unit",)):
        raise UnknownField(steps, ("quantity", "unit"))
    return _column(f"content_{steps[0] if steps else 'quantity'}", scope)


def _translated(name: str, steps: Path, scope: Scope) -> Values:
    return columns.translated(json_overlaid(_parents(name), F(name)), steps)


def _link(name: str, kind: str, scope: Scope) -> Values:
    own = single(kinds.named(name, scope.reference.table(kind)), F(name))

    def some(test: Test | None) -> Q:
        # Spelt out, rather than coalesced, so that the column's index serves.
        parents = Article.objects.filter(own.some(test))
        return own.some(test) | Q(parent__in=parents, **{name: None})

    return Values(own.kind, some)


def _assigned(model: Any, kind: str, scope: Scope, replaced_by: Path | None = ()) -> Values:
    field = single(kinds.named(kind, scope.reference.table(kind)), F(kind))
    return across(model.objects.all(), field, replaced_by, indexed=True)


def _former_codes(scope: Scope) -> Values:
    code = single(kinds.Text(exact=True), F("code"))
    return across(models.FormerCode.objects.all(), code, None, indexed=True)


def _parent(scope: Scope) -> Values:
    def some(test: Test | None) -> Q:
        if test is None:
            return Q(parent__isnull=False)
        return Q(parent__in=Article.objects.filter(test(F("code"))))

    return Values(kinds.Text(exact=True), some)


def _variants(scope: Scope) -> Values:
    variants = Article.objects.filter(parent=OuterRef("pk"))
    return Values(
        kinds.Text(exact=True),
        lambda test: Q(Exists(variants.filter(test(F("code"))) if test else variants)),
    )


def _categories(default: str | None, steps: Path, scope: Scope, *, below: bool = True) -> Values:
    reference, tree = scope.reference, ".".join(steps) or default
    if tree and tree != MAIN_TREE and tree not in reference.trees:
        raise kinds.UnknownReference(f"There is no category tree {shown(tree)}.")
    trees = {code: reference.categories(code) for code in ([tree] if tree else reference.trees)}
    children = defaultdict(list)
    for categories in trees.values() if below else ():
        for category in categories.values():
            children[category.parent_id].append(category.pk)

    def family(ids: list[int]) -> Iterator[int]:
        while ids:
            yield from ids
            ids = [child for pk in ids for child in children[pk]]

    def ids(code: str) -> list[int] | None:
        found = (rows.get(reference.category_code(each, code)) for each, rows in trees.items())
        return list(family([category.pk for category in found if category])) or None

    kind = kinds.Named(
        f"category in the tree {shown(tree)} with the code" if tree else "category", ids
    )
    rows = models.ArticleCategory.objects.all()
    if tree:
        rows = rows.filter(category__tree=getattr(reference.trees.get(tree), "pk", 0))
    return across(rows, single(kind, F("category")), ("category__tree",), indexed=True)


def _attribute(steps: Path, scope: Scope) -> Field:
    rows = models.AttributeValue.objects.all()
    if not steps:
        return _assigned(models.AttributeValue, "attribute", scope, ("attribute",))
    attribute, rest = scope.reference.attributes.get(steps[0]), steps[1:]
    if attribute is None:
        raise kinds.UnknownReference(f"There is no attribute {shown(steps[0])}.")
    if attribute.type == AttributeType.REFERENCE:
        return find_field(".".join((attribute.field, *rest)), scope)
    if attribute.type == AttributeType.TRANSLATED_TEXT:
        field = columns.translated(F("translations"), rest)
    elif attribute.type == AttributeType.RANGE and rest in (("from",), ("to",)):
        field = single(kinds.Number(), F("number" if rest == ("from",) else "number_to"))
    elif rest:
        raise UnknownField(rest)
    elif attribute.type == AttributeType.RANGE:
        field = single(kinds.Range(F("number"), F("number_to")), F("pk"))
    elif attribute.type in CHOICE_TYPES:
        field = single(kinds.named("option", scope.reference.options(attribute.code)), F("option"))
    else:
        field = columns.column(rows.model._meta.get_field(_VALUE_COLUMNS[attribute.type]), scope)
    indexed = attribute.type in (*CHOICE_TYPES, AttributeType.NUMBER)
    return across(rows.filter(attribute=attribute.pk), field, ("attribute",), indexed=indexed)


def _section(name: str, shape: Any, steps: Path, scope: Scope) -> Values:
    own, parents = F(name), _parents(name)

    def read(how: Any, key: str) -> Expression:
        if name in INHERITED_BY_KEY:
            return Coalesce(how(own, key), how(parents, key))
        return how(Coalesce(own, parents), key)

    if not steps:
        return single(_Whole(), Coalesce(own, parents, output_field=TextField()))
    if shape is None:
        return single(kinds.Text(), read(json_text, values.code(".".join(steps))))
    return columns.in_section(shape, read, steps)


class _Whole(kinds.Kind):
    def among(self, wanted: list[Any]) -> Test:
        raise ValueError("A section can only be empty or not. Name one of its fields.")


def _completeness(steps: Path, scope: Scope) -> Values:
    if not steps:
        return single(kinds.Number(), F("completeness"))
    language = values.language(".".join(steps))
    if language not in scope.reference.languages:
        raise kinds.UnknownReference(f"There is no language {shown(language)}.")
    return single(kinds.Number(), as_number(json_text(F("completeness_by_language"), language)))


def _created_by(scope: Scope) -> Values:
    first = models.Revision.objects.filter(number=OuterRef("pk"))
    return single(kinds.Text(), Subquery(first.values("changeset__actor")))


def _changeset(scope: Scope) -> Values:
    def some(test: Test | None) -> Q:
        revisions = models.Revision.objects.filter(test(F("changeset")) if test else always())
        codes, left = revisions.values("code"), departures().filter(code=OuterRef("code"))
        renamed = models.FormerCode.objects.filter(Exists(left), code__in=codes)
        return Q(code__in=codes) | Q(pk__in=renamed.values("article"))

    return Values(kinds.Number(), some)


_SECTIONS = {
    "ordering": sections.Ordering,
    "handling": sections.Handling,
    "dangerous_goods": sections.DangerousGoods,
    "etim": sections.Etim,
    "seo": sections.Seo,
    "lca": sections.Lca,
    "metadata": None,
}

FIELDS: dict[str, Finder] = {
    # A key of the document is a column of the same name, unless a later line says otherwise.
    **{name: leaf(partial(_column, name)) for name in (*Document.__annotations__, *_BOOKKEEPING)},
    **{name: partial(_section, name, shape) for name, shape in _SECTIONS.items()},
    **{name: part.field for name, part in PARTS.items()},
    "status": leaf(_status),
    "updated_at": leaf(_updated_at),
    "parent": leaf(_parent),
    "variants": leaf(_variants),
    "name": partial(_translated, "name"),
    "description": partial(_translated, "description"),
    "content": _content,
    "supplier": leaf(partial(_link, "supplier", "party")),
    "manufacturer": leaf(partial(_link, "manufacturer", "party")),
    "season": leaf(partial(_link, "season", "season")),
    "labels": leaf(partial(_assigned, models.ArticleLabel, "label")),
    "warehouses": leaf(partial(_assigned, models.ArticleWarehouse, "warehouse")),
    "variant_axes": leaf(partial(_assigned, models.VariantAxis, "attribute", replaced_by=None)),
    "former_codes": leaf(_former_codes),
    "category": partial(_categories, MAIN_TREE),
    "direct_category": partial(_categories, MAIN_TREE, below=False),
    "categories": partial(_categories, None),
    "attributes": _attribute,
    "completeness": _completeness,
    "created_by": leaf(_created_by),
    "updated_by": leaf(lambda _: single(kinds.Text(), F("revision__changeset__actor"))),
    "changeset": leaf(_changeset),
}
