"""Paging by key: a deep page is as quick as the first, and writes do not shift the pages."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

import orjson
from django.db.models import Q, QuerySet
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from catalog.api.errors import ApiError
from catalog.api.views import HubView
from catalog.documents import values


class Page(NamedTuple):
    rows: list[tuple[Any, ...]]
    next: str | None

    def reply(self, results: list[Any]) -> Response:
        return Response({"results": results, "next": self.next})


def page(view: HubView, rows: QuerySet[Any], order: Sequence[str], columns: Sequence[str]) -> Page:
    """The columns of one page. `order` must be unique: integers and `code`, as for `order_by`."""
    keys = [name.lstrip("-") for name in order]
    if "cursor" in view.query:
        rows = rows.filter(_after(order, _position(view.query["cursor"], keys)))
    size = view.query["page_size"]
    selected = list(dict.fromkeys([*columns, *keys]))
    found = list(rows.order_by(*order).values_list(*selected)[: size + 1])
    following = None
    if len(found) > size:
        position = orjson.dumps([found[size - 1][selected.index(key)] for key in keys])
        cursor = urlsafe_b64encode(position).decode().rstrip("=")
        following = replace_query_param(view.request.build_absolute_uri(), "cursor", cursor)
    return Page([row[: len(columns)] for row in found[:size]], following)


def _position(cursor: str, keys: Sequence[str]) -> list[Any]:
    try:
        pairs = zip(keys, orjson.loads(urlsafe_b64decode(f"{cursor}==")), strict=True)
        return [values.code(value) if key == "code" else _integer(value) for key, value in pairs]
    except (ValueError, TypeError):
        message = "This is not a cursor of this list. Follow the address in `next`."
        raise ApiError.of(400, "invalid", message, "cursor") from None


def _integer(value: Any) -> int:
    if type(value) is not int:
        raise TypeError
    return value


def _after(order: Sequence[str], position: Sequence[Any]) -> Q:
    name, beyond = order[0].lstrip("-"), "lt" if order[0][0] == "-" else "gt"
    later = Q(**{f"{name}__{beyond}": position[0]})
    if len(order) == 1:
        return later
    # The redundant bound lets the database seek in its index instead of scanning it.
    return Q(**{f"{name}__{beyond}e": position[0]}) & (later | _after(order[1:], position[1:]))
