"""Set-wise statements. Building model instances would cost more than the database's own work."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

from django.db import connection, models

Row = Sequence[Any]

# SQLite's work for each statement, such as noting the last id, is a third of a lone row's cost.
_ROWS_A_STATEMENT = 100
_MANY_ROWS = 500
_HAS_OUTGROWN_ITS_STATISTICS = """
    SELECT pg_relation_size(oid) / current_setting('block_size')::int > 4 * relpages::bigint + 20
    FROM pg_class WHERE oid = %s::regclass
"""


def insert(model: type[models.Model], columns: Sequence[str], rows: Collection[Row]) -> None:
    if not rows:
        return
    # Most columns are NULL throughout a batch, and passing a NULL costs more than passing a value.
    used = {
        name: column
        for name, column in zip(columns, zip(*rows, strict=True), strict=True)
        if column.count(None) < len(column)
    }
    target = f"{_table(model)} ({', '.join(map(connection.ops.quote_name, used))})"
    rows = list(zip(*used.values(), strict=True))
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            if len(rows) >= _MANY_ROWS:
                _refresh_statistics(model)
        else:
            marks = f"({', '.join(['%s'] * len(used))})"
            size = min(len(rows), _ROWS_A_STATEMENT)
            grouped = len(rows) - len(rows) % size
            cursor.executemany(
                f"INSERT INTO {target} VALUES {', '.join([marks] * size)}",
                [list(chain(*rows[start : start + size])) for start in range(0, grouped, size)],
            )
            cursor.executemany(f"INSERT INTO {target} VALUES {marks}", rows[grouped:])


def update(model: type[models.Model], columns: Sequence[str], rows: Collection[Row]) -> None:
    """Each row holds the values of `columns`, and then the id."""
    if rows:
        settings = ", ".join(f"{connection.ops.quote_name(column)} = %s" for column in columns)
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {_table(model)} SET {settings} WHERE id = %s", list(rows))


def delete(model: type[models.Model], column: str, ids: Collection[int]) -> None:
    if ids:
        marks = ", ".join(["%s"] * len(ids))
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {_table(model)} WHERE {column} IN ({marks})", list(ids))


def _refresh_statistics(model: type[models.Model]) -> None:
    """Without them, PostgreSQL looks up a batch of codes by reading the whole table.

    Autovacuum gathers them too, but it may be late or switched off.
    """
    with connection.cursor() as cursor:
        cursor.execute(_HAS_OUTGROWN_ITS_STATISTICS, [_table(model)])
        if cursor.fetchone()[0]:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {_table(model)}")


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)
