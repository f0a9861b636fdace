"""Writers take turns on SQLite.

SQLite keeps no queue for its write lock: whoever waits looks again every tenth of a second. An
import takes the lock back right after each batch, so a save or a cancellation would get in only by
luck. Here a writer holds a second lock while it waits, and the import has to line up behind it.
"""

from collections.abc import Callable
from typing import Any

from django.core.files import locks
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.sqlite3.base import DatabaseWrapper as SQLite

_WRITES = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")


def install(connection: BaseDatabaseWrapper, **_: Any) -> None:
    is_file = isinstance(connection, SQLite) and not connection.is_in_memory_db()
    if is_file and _in_turn not in connection.execute_wrappers:
        # At the front, because leaving `connection.execute_wrapper()` removes the last one.
        connection.execute_wrappers.insert(0, _in_turn)


def _in_turn(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    connection = context["connection"]
    if connection.connection.in_transaction or not sql.startswith(_WRITES):
        return execute(sql, params, many, context)
    with open(f"{connection.settings_dict['NAME']}-turn", "ab") as turn:
        locks.lock(turn, locks.LOCK_EX)
        try:
            return execute(sql, params, many, context)
        finally:
            locks.unlock(turn)
