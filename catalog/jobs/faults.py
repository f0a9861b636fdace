"""Faults of the machine, in the words of whoever has to mend them."""

import errno
import sqlite3

from django.db import InterfaceError, OperationalError

DISK_FULL = "The disk is full. What was saved before is safe. Free some space and try again."

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_POSTGRESQL_DISK_FULL = "53100"
# A write past a quota or a size limit reaches SQLite as an I/O error.
_SQLITE_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)


def is_disk_full(error: BaseException) -> bool:
    return any(
        getattr(each, "errno", None) in _NO_ROOM
        or getattr(each, "sqlite_errorcode", None) in _SQLITE_NO_ROOM
        or getattr(each, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        for each in (error, error.__cause__)
    )


def explained(error: BaseException) -> str | None:
    """None for any other error. It quotes nothing, so anyone may be shown it."""
    if is_disk_full(error):
        return DISK_FULL
    if isinstance(error, OperationalError | InterfaceError):
        return "The database is not answering. What was saved before is safe. Try again shortly."
    return None
