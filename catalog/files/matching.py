"""Finding each row's article by a supplier's code or a GTIN, instead of by the hub's code."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models.functions import Coalesce

from catalog.documents.values import padded_gtin
from catalog.models import Article
from catalog.problems import Problem, shown
from catalog.reading import batched
from catalog.writing import Entry

_COLUMNS = {"supplier_code": "supplier_code", "gtin": "gtin14"}
_WORDS = {"supplier_code": "supplier's code", "gtin": "GTIN"}

Match = tuple[str, str | None, str]
"""An article's code, its supplier, and the value as it is stored."""


def matched(
    entries: Iterable[Entry], key: str, supplier: str | None, *, skip_new: bool
) -> Iterator[Entry]:
    """The entries with the hub's codes. A row's own code serves only for a new article.

    `supplier` is whose list the file is, for the rows that do not say.
    """
    column = _COLUMNS[key]
    for batch in batched(entries):
        wanted = [_value(entry, key) for entry in batch]
        found: dict[str, list[Match]] = defaultdict(list)
        rows = Article.objects.filter(**{f"{column}__in": set(filter(None, wanted))})
        for value, *match in rows.order_by("code").values_list(
            column, "code", Coalesce("supplier__code", "parent__supplier__code"), key
        ):
            found[value].append(tuple(match))
        codes = {_value(entry, "code") for entry in batch}
        taken = set(Article.objects.filter(code__in=codes).values_list("code", flat=True))
        for entry, value in zip(batch, wanted, strict=True):
            if isinstance(entry.values, dict):
                whose = entry.values.get("supplier") or supplier
                matches = _narrowed(found[value], key, whose) if value else None
                entry = _with_code(entry, key, matches, taken, skip_new)
            yield entry


def _value(entry: Entry, key: str) -> str:
    value = entry.values.get(key) if isinstance(entry.values, dict) else None
    text = value.strip() if isinstance(value, str) and value.isprintable() else ""
    return padded_gtin(text) if key == "gtin" else text


def _narrowed(matches: list[Match], key: str, supplier: object) -> list[Match]:
    """Each supplier has codes of its own, but a GTIN is the same for all of them."""
    own = [match for match in matches if match[1] == supplier]
    return own if supplier and (own or key == "supplier_code") else matches


def _with_code(
    entry: Entry, key: str, matches: list[Match] | None, taken: set[str], skip_new: bool
) -> Entry:
    values: dict[str, Any] = entry.values
    what = f"the {_WORDS[key]} {shown(values.get(key))}"
    if matches is None:
        return _refused(entry, f"The row has no valid {_WORDS[key]} to match on.", "required")
    if len(matches) == 1:
        code, _, stored = matches[0]
        return entry._replace(values={**values, "code": code, key: stored})
    if matches:
        codes = ", ".join(shown(code) for code, _, _ in matches[:5])
        message = f"Several articles have {what}: {codes}. Name the supplier, or use the code."
        return _refused(entry, message, "ambiguous_match")
    if skip_new:
        # The write path skips a code that it does not know.
        return entry._replace(values={"code": f"({_WORDS[key]} {_value(entry, key)[:200]})"})
    if not values.get("code"):
        message = f"No article has {what}. Give a code to add it, or skip new articles."
        return _refused(entry, message, "no_match")
    if _value(entry, "code") in taken:
        message = (
            f"No article has {what}, and the code {shown(values['code'])} is another article's."
        )
        return _refused(entry, message, "no_match")
    return entry


def _refused(entry: Entry, message: str, reason: str) -> Entry:
    """Without its code, so that it cannot hold back an article that it is not about."""
    problem = Problem(("code",), message, reason)
    return entry._replace(values={}, errors=(*entry.errors, problem))
