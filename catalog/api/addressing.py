"""Finding articles by the codes that a caller uses for them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from catalog.api.access import Access
from catalog.documents import values
from catalog.problems import Problem, Refused, shown


class Found:
    """Some columns of the visible articles. A former code leads to the article that took it."""

    def __init__(self, access: Access, codes: Iterable[str], columns: Sequence[str]) -> None:
        self._rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        wanted = {code for code in codes if code and as_code(code)}
        fields = [access.code_field, *(() if access.by_supplier_code else ["former_codes__code"])]
        for field in fields:
            if missing := wanted - self._rows.keys():
                articles = access.articles().filter(**{f"{field}__in": missing})
                for code, *row in articles.values_list(field, *columns):
                    self._rows[code].append(tuple(row))

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        return [row for rows in self._rows.values() for row in rows]

    def get(self, code: str) -> tuple[Any, ...] | None:
        rows = self._rows.get(code, [])
        if len(rows) > 1:
            message = f"{len(rows)} articles have the supplier's code {shown(code)}. Keep one."
            raise Refused(Problem(("supplier_code",), message, "ambiguous"))
        return rows[0] if rows else None

    def __getitem__(self, code: str) -> tuple[Any, ...]:
        if (row := self.get(code)) is None:
            raise no_article(code)
        return row


def no_article(code: str) -> Refused:
    return Refused(Problem(("code",), f"There is no article {shown(code)}.", "not_found"))


def as_code(value: object) -> str:
    """The value in the form of a code, or nothing if no article could have it."""
    try:
        return values.code(value)
    except ValueError:
        return ""
