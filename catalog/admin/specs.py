"""Filters as they travel between pages (`?filter=JSON`), and as people read them."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin.extensions import Spec
from catalog.admin.wording import field_name, value_text
from catalog.documents.schema import MAIN_TREE
from catalog.problems import HubError, Path
from catalog.querying.filters import select_articles
from catalog.reference.snapshot import Reference

_OPERATORS = {
    **dict.fromkeys(("is", "in", "any", "like"), ""),
    **dict.fromkeys(("gte", "from"), "from"),
    **dict.fromkeys(("lte", "to"), "up to"),
    "gt": "over",
    "lt": "under",
    "last": "in the last",
    "next": "in the next",
}
_SHOWN_VALUES = 5


def url_with_filter(spec: Spec, url_name: str = "admin:catalog_article_changelist") -> str:
    """The address of the article list, or another page, for the articles that a filter selects."""
    return f"{reverse(url_name)}?{urlencode({'filter': orjson.dumps(spec).decode()})}"


def filter_of(request: HttpRequest) -> Spec:
    """The filter in the address, or all articles. A bad one raises HubError."""
    try:
        spec: Spec = orjson.loads(request.GET.get("filter") or "{}")
    except orjson.JSONDecodeError:
        raise HubError("The filter in this address is damaged: it is not JSON.") from None
    select_articles(spec)
    return spec or {}


def all_of(specs: Iterable[Spec]) -> Spec:
    """One filter that holds where all these do."""
    result: Spec = {}
    for spec in specs:
        if spec.keys() & result.keys():
            result["and"] = [*result.get("and", ()), spec]
        else:
            result |= spec
    return result


def described(spec: Any, reference: Reference) -> str:
    """A filter in words, such as `Status: active and Completeness: under 50`."""
    if not isinstance(spec, Mapping):
        return str(spec)
    return " and ".join(_clause(*item, reference) for item in spec.items()) or "All articles"


def _clause(key: str, operand: Any, reference: Reference) -> str:
    if key == "not":
        return f"not ({described(operand, reference)})"
    if key in ("and", "or") and isinstance(operand, list):
        return "(" + f" {key} ".join(described(each, reference) for each in operand) + ")"
    path = tuple(key.split("."))
    if path[0] in ("category", "direct_category"):
        path = ("categories", path[1] if len(path) > 1 else MAIN_TREE)
    if key == "missing" and isinstance(operand, str):
        return f"Missing: {field_name(tuple(operand.split('.')), reference)}"
    return f"{field_name(path, reference)}: {_condition(path, operand, reference)}"


def _condition(path: Path, operand: Any, reference: Reference) -> str:
    if operand in (None, "", {"empty": True}):
        return "empty"
    if operand == {"empty": False}:
        return "has a value"
    if isinstance(operand, Mapping):
        tests = (
            f"{_OPERATORS.get(name, name.replace('_', ' '))} {_condition(path, each, reference)}"
            for name, each in operand.items()
        )
        return ", ".join(map(str.strip, tests))
    if isinstance(operand, list) and len(operand) > _SHOWN_VALUES:
        first = value_text(path, operand[:_SHOWN_VALUES], reference)
        return f"{first} and {len(operand) - _SHOWN_VALUES:,} more"
    return value_text(path, operand, reference)
