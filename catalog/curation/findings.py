"""Quality findings as lists to work through: what each means, and what is wrong with an article."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from catalog.documents.schema import BASE_UNIT, Document
from catalog.documents.values import padded_gtin, rounded
from catalog.models import Article, Dismissal
from catalog.models.lists import language_name
from catalog.pricing import quote
from catalog.querying import quality
from catalog.querying.conditions import Scope
from catalog.reference.snapshot import Reference

MAX_PARTNERS = 5


class Note(NamedTuple):
    text: str
    partner: str = ""
    """The code of an article that it could be merged with."""


Explainer = Callable[[list[Document], Reference], Iterable[tuple[str, Note]]]
"""Gives notes by code, for a page of resolved documents."""


@dataclass(frozen=True)
class Check:
    key: str
    title: str
    advice: str
    explain: Explainer

    def articles(self, *, dismissed: bool = False) -> QuerySet[Article]:
        return Article.objects.filter(quality.open_findings(self.key, Scope(), dismissed=dismissed))

    def notes(self, documents: list[Document], reference: Reference) -> dict[str, list[Note]]:
        found = defaultdict(list)
        for code, note in self.explain(documents, reference):
            found[code].append(note)
        return found

    def dismiss(self, *codes: str) -> None:
        known = Article.objects.filter(code__in=codes).values_list("code", flat=True)
        rows = [Dismissal(finding=self.key, code=code) for code in known]
        Dismissal.objects.bulk_create(rows, ignore_conflicts=True)

    def reopen(self, *codes: str) -> None:
        Dismissal.objects.filter(finding=self.key, code__in=codes).delete()


def _one_by_one(explain: Callable[[Document, Reference], Iterable[str]]) -> Explainer:
    return lambda documents, reference: (
        (each["code"], Note(text)) for each in documents for text in explain(each, reference)
    )


def _levels(document: Document) -> list[tuple[str, Any]]:
    units = document.get("logistics_units", ())
    return [(BASE_UNIT, document), *((unit["code"], unit) for unit in units)]


def _gtin_partners(documents: list[Document], _: Reference) -> Iterator[tuple[str, Note]]:
    used = {
        (document["code"], padded_gtin(level["gtin"])): level["gtin"]
        for document in documents
        for _, level in _levels(document)
        if "gtin" in level
    }
    holders = defaultdict(set)
    for rows, code in zip(quality.gtin_holders(), ("code", "article__code"), strict=True):
        found = rows.filter(gtin14__in={gtin for _, gtin in used})
        for gtin, holder in found.values_list("gtin14", code):
            holders[gtin].add(holder)
    shared = defaultdict(list)
    for (code, gtin), written in used.items():
        for other in sorted(holders[gtin] - {code})[:MAX_PARTNERS]:
            shared[code, other].append(written)
    for (code, other), gtins in shared.items():
        yield code, Note(f"Shares {' and '.join(gtins)} with {other}", other)


def _lookalikes(documents: list[Document], _: Reference) -> Iterator[tuple[str, Note]]:
    codes = [document["code"] for document in documents]
    for common, articles in quality.lookalikes().items():
        own = dict(articles.filter(code__in=codes).values_list("code", "likeness"))
        alike = defaultdict(list)
        others = articles.filter(likeness__in=set(own.values()))
        for code, likeness in others.values_list("code", "likeness"):
            alike[likeness].append(code)
        for code, likeness in own.items():
            for other in sorted(set(alike[likeness]) - {code})[:MAX_PARTNERS]:
                yield code, Note(f"Same {common} as {other}", other)


def _untranslated(document: Document, reference: Reference) -> Iterator[str]:
    for field, texts in (
        ("name", document.get("name")),
        ("description", document.get("description")),
    ):
        if texts and (missing := [tag for tag in reference.languages if tag not in texts]):
            yield f"No {field} in {', '.join(map(language_name, missing))}"


def _expired(document: Document, reference: Reference) -> Iterator[str]:
    ends: dict[tuple[str, str], str] = {}
    for rate in document.get("rates", ()):
        key = rate["price_list"], rate.get("unit", "")
        ends[key] = max(ends.get(key, ""), rate.get("valid_to", "9999-12-31"))
    for (price_list, unit), end in ends.items():
        if end < timezone.localdate().isoformat():
            yield f"The {unit or 'base'} rate in {reference.price_lists[price_list]} ended on {end}"


def _unpriced(document: Document, _: Reference) -> Iterator[str]:
    yield "None of its rates gives a price today" if "rates" in document else "It has no rates"


def _too_light(document: Document, _: Reference) -> Iterator[str]:
    for code, level in _levels(document):
        net, gross = level.get("net_weight_kg"), level.get("gross_weight_kg")
        if net and gross and Fraction(net) > Fraction(gross):
            what = "It" if code == BASE_UNIT else f"The {code}"
            yield f"{what} weighs {net} kg net, but {gross} kg gross"


def _too_dear(document: Document, reference: Reference) -> Iterator[str]:
    def price(price_list: str, unit: str) -> Fraction | None:
        day = timezone.localdate()
        found = quote(document, reference, day=day, unit=unit, price_list=price_list)
        return found.amount() if found else None

    for code in sorted({rate["price_list"] for rate in document.get("rates", ())}):
        for unit in document.get("logistics_units", ()):
            inner = unit.get("contains", BASE_UNIT)
            pack, each = price(code, unit["code"]), price(code, inner)
            if pack and each is not None and pack > (loose := each * Fraction(unit["quantity"])):
                price_list = reference.price_lists[code]
                yield (
                    f"In {price_list} the {unit['code']} costs {rounded(pack)} "
                    f"{price_list.currency}, and what it holds {rounded(loose)}"
                )


_CHECKS = [
    Check(
        "shared_gtin",
        "Shared GTINs",
        "A scanner cannot tell these articles apart. Correct one GTIN, or merge the articles.",
        _gtin_partners,
    ),
    Check(
        "duplicate",
        "Likely duplicates",
        "These have the same name, brand and content, or the same code at their supplier.",
        _lookalikes,
    ),
    Check(
        "missing_translation",
        "Missing translations",
        "The name or the description is not there in all of the catalogue's languages.",
        _one_by_one(_untranslated),
    ),
    Check(
        "expired_rate",
        "Expired rates",
        "A rate has ended, and no other follows it in that price list.",
        _one_by_one(_expired),
    ),
    Check(
        "missing_rate",
        "Missing prices",
        "These have no price today in any list, and are not priced on request.",
        _one_by_one(_unpriced),
    ),
    Check(
        "net_above_gross",
        "Net above gross weight",
        "The contents weigh more than the whole. Often one weight was given in grams.",
        _one_by_one(_too_light),
    ),
    Check(
        "dear_pack",
        "Packs dearer than their contents",
        "A case costs more than its pieces would. Check its price and its quantity.",
        _one_by_one(_too_dear),
    ),
]
CHECKS = {check.key: check for check in _CHECKS}
