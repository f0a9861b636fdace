"""SQL that means the same on SQLite and on PostgreSQL, where Django's own does not."""

import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from django.db.models import BooleanField, Case, DecimalField, Func, Q, TextField, Value, When
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast
from django.db.models.lookups import In, Regex

from catalog.documents.values import DECIMAL_PLACES, WHOLE_DIGITS, fold

Expression = Any
Test = Callable[[Expression], Q]
"""Makes the condition that one value must meet."""

DECIMAL: Any = DecimalField(max_digits=30 + WHOLE_DIGITS, decimal_places=DECIMAL_PLACES)


class Sql(Func):
    """A template for each database, which uses each of its arguments once and in order."""

    def __init__(
        self, sqlite: str, postgresql: str, *arguments: Any, boolean: bool = False
    ) -> None:
        super().__init__(*arguments, output_field=BooleanField() if boolean else TextField())
        self.templates = {"sqlite": sqlite, "postgresql": postgresql}

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **extra: Any) -> Any:
        parts = [compiler.compile(each) for each in self.get_source_expressions()]
        sql = self.templates[connection.vendor].format(*(text for text, _ in parts))
        return f"({sql})", [value for _, values in parts for value in values]


def _everywhere(template: str, *arguments: Any) -> Q:
    return Q(Sql(template, template, *arguments, boolean=True))


def always() -> Q:
    # Django takes an empty Q for "no condition", which is not the same as true beside an OR.
    return _everywhere("1 = 1")


def complement(condition: Q) -> Q:
    """All that `condition` does not select, including where a NULL leaves it undecided."""
    return Q(_Complement(condition))


class _Complement(Func):
    template = "((%(expressions)s) IS NOT TRUE)"
    output_field = BooleanField()


def among_ids(value: Expression, ids: Iterable[int]) -> Q:
    # Written out, because the categories below a few others can outnumber SQLite's parameters.
    return Q(In(value, RawSQL(", ".join(f"{pk:d}" for pk in ids) or "NULL", ())))


def like(text: Expression, pattern: str) -> Q:
    return _everywhere("{} LIKE {} ESCAPE '!'", text, Value(pattern))


def like_escaped(text: str) -> str:
    return text.replace("!", "!!").replace("%", "!%").replace("_", "!_")


class Folded(Func):
    """`fold` in the database, for comparing with `wanted`, which is folded already."""

    output_field = TextField()

    def __init__(self, text: Expression, wanted: str) -> None:
        super().__init__(text)
        self.wanted = wanted

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        connection.ensure_connection()
        if getattr(connection, "folds_on", None) is not connection.connection:
            connection.connection.create_function(
                "fold", 1, lambda text: text and fold(text), deterministic=True
            )
            connection.folds_on = connection.connection
        return self.as_sql(compiler, connection, function="fold")

    def as_postgresql(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        # What lower() does beyond ASCII depends on the server's locale, so the letters that
        # matter to this comparison are mapped here.
        sql, params = compiler.compile(self.get_source_expressions()[0])
        marks, letters = _unicode_tables()
        sql = f"regexp_replace(normalize({sql}, NFKD), %s, '', 'g')"
        params = [*params, marks]
        present = set(self.wanted)
        pairs = [(old, new) for old, new in letters if present.intersection(new)]
        for old, new in pairs:
            if len(new) > 1:
                sql, params = f"replace({sql}, %s, %s)", [*params, old, new]
        single = {old: new for old, new in pairs if len(new) == 1}
        sql = f"""translate(lower({sql} COLLATE "C"), %s, %s)"""
        return sql, [*params, "".join(single), "".join(single.values())]


@cache
def _unicode_tables() -> tuple[str, list[tuple[str, str]]]:
    """A pattern for accents, and the letters that `fold` changes once their accents are gone."""
    characters = [chr(point) for point in range(0x80, 0x3100)]
    marks = "".join(filter(unicodedata.combining, characters))
    plain = (each for each in characters if unicodedata.is_normalized("NFKD", each))
    return f"[{marks}]", [(each, fold(each)) for each in plain if fold(each) not in (each, "")]


def _sqlite_text(row: str) -> str:
    """A row of `json_each` as text. Its value would be 1 for true."""
    return f"CASE WHEN {row}.type IN ('true', 'false') THEN {row}.type ELSE {row}.value END"


def json_text(container: Expression, key: str) -> Expression:
    # Django's key transforms read a key of digits as a position, and stumble over quotes in one.
    sqlite = f"SELECT {_sqlite_text('entry')} FROM json_each({{}}) entry WHERE key = {{}}"
    return Sql(sqlite, "{} ->> {}::text", container, Value(key))


def json_part(container: Expression, key: str) -> Expression:
    """The object or list under `key`."""
    sqlite = "SELECT value FROM json_each({}) WHERE key = {} AND type IN ('object', 'array')"
    return Sql(sqlite, "{} -> {}::text", container, Value(key))


def json_overlaid(below: Expression, above: Expression) -> Expression:
    """Two flat objects as one. Only `below` may be NULL."""
    sqlite, postgresql = "json_patch(coalesce({}, '{{}}'), {})", "coalesce({}, '{{}}') || {}"
    return Sql(sqlite, postgresql, below, above)


def some_json_item(container: Expression, test: Test, *, of_list: bool, key: str = "") -> Q:
    """Whether a value of an object or a list passes; with `key`, that field of an item."""
    item = Sql(_sqlite_text("item"), "item.value" if key else "item.value #>> '{{}}'")
    template = "EXISTS (SELECT 1 FROM %s({}) item WHERE {})"
    each = "jsonb_array_elements" if of_list else "jsonb_each"
    condition = test(json_text(item, key) if key else item)
    return Q(Sql(template % "json_each", template % each, container, condition, boolean=True))


def as_number(text: Expression) -> Expression:
    return Cast(text, DECIMAL)


def if_number(text: Expression) -> Expression:
    """The number that `text` holds, or NULL if it holds something else."""
    return Case(When(Regex(text, "^-?[0-9.]+$"), then=as_number(text)))
