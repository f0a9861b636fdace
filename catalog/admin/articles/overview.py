"""What the article page shows beside its forms."""

from collections.abc import Iterator
from typing import Any

import nh3
from django.utils.safestring import mark_safe

from catalog.admin.articles.columns import STATUS_TONES
from catalog.admin.specs import url_with_filter
from catalog.admin.uploads import picture_of
from catalog.admin.wording import field_name, path_of, value_text
from catalog.completeness import completeness
from catalog.documents import packaging
from catalog.documents.inheritance import inherit
from catalog.documents.paths import keyed
from catalog.documents.schema import BASE_UNIT, Document
from catalog.documents.values import rounded
from catalog.models import Article
from catalog.models.lists import language_name
from catalog.reference.snapshot import Reference

SHOWN_VARIANTS = 200
# No pictures: showing a supplier's description must not call on the supplier's server.
_RICH_TAGS = {
    *("p", "br", "div", "span", "b", "strong", "i", "em", "u", "sub", "sup", "a", "blockquote"),
    *("ul", "ol", "li", "h1", "h2", "h3", "h4", "table", "thead", "tbody", "tr", "th", "td"),
}


def overview(article: Article, parent: Document | None, reference: Reference) -> dict[str, Any]:
    own = article.document
    inherited = inherit(own, parent)
    scores = completeness(inherited, reference)
    missing = dict.fromkeys(field for found in scores.values() for field in found.missing)
    return {
        "status": inherited["status"],
        "status_tone": STATUS_TONES[inherited["status"]],
        "picture": picture_of(inherited),
        "scores": [
            {"language": language_name(tag), "score": found.score} for tag, found in scores.items()
        ],
        "missing": [(field, field_name(path_of(field), reference)) for field in missing],
        "descriptions": list(_descriptions(inherited)),
        "packs": list(_packs(own, packaging.with_derived(inherited), BASE_UNIT, 0)),
        **_family(article, parent or own, reference),
    }


def _descriptions(document: Document) -> Iterator[tuple[str, str]]:
    for language, text in document.get("description", {}).items():
        if nh3.is_html(text):
            safe = nh3.clean(text, tags=_RICH_TAGS, url_schemes={"http", "https", "mailto"})
            yield language_name(language), mark_safe(safe)


def _packs(own: Document, whole: Document, code: str, depth: int) -> Iterator[dict[str, Any]]:
    """A unit, and after it each unit that holds it."""
    units = {unit["code"]: unit for unit in whole.get("logistics_units", ())}
    stated: Any = own if code == BASE_UNIT else keyed(own).get("logistics_units", {}).get(code)
    level: Any = units.get(code, whole)
    base_name = whole.get("base_unit", "article")
    sizes = [level.get(f"{side}_mm") for side in ("length", "width", "height")]
    yield {
        "unit": level,
        "depth": depth,
        "name": code if depth else base_name,
        "holds": level.get("contains", base_name),
        "total": rounded(packaging.base_quantity(whole, code)),
        "size": " × ".join(size or "?" for size in sizes) if any(sizes) else "",
        "is_inherited": stated is None,
        "states_weight": "net_weight_kg" in (stated or ()),
    }
    for outer, unit in units.items():
        if unit.get("contains", BASE_UNIT) == code:
            yield from _packs(own, whole, outer, depth + 1)


def _family(article: Article, head: Document, reference: Reference) -> dict[str, Any]:
    """The variants of the article or, for a variant, of its parent."""
    axes = [("attributes", code) for code in head.get("variant_axes", ())]
    variants = (
        Article.objects.filter(parent=article.parent_id or article.pk)
        .select_related("revision")
        .order_by("code")[: SHOWN_VARIANTS + 1]
    )
    rows = [
        (each, [value_text(axis, values.get(axis[1]), reference) for axis in axes])
        for each in variants
        for values in [each.document.get("attributes", {})]
    ]
    return {
        "axes": [field_name(axis, reference) for axis in axes],
        "variants": rows[:SHOWN_VARIANTS],
        "has_more_variants": len(rows) > SHOWN_VARIANTS,
        "family": head["code"],
        "variants_url": url_with_filter({"parent": [head["code"]]}),
    }
