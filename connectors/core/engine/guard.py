"""A run that would withdraw much of a connection's range stops and asks."""

from catalog.problems import Problem
from connectors.core.failures import Misconfigured
from connectors.core.models import Connection

# In a small range a few ordinary withdrawals are a large share.
ALWAYS_ALLOWED = 10
_FLAG = "--confirm-withdrawals"


class TooManyWithdrawals(Misconfigured):
    pass


def guard(connection: Connection, withdrawals: int, offered: int) -> None:
    if withdrawals > ALWAYS_ALLOWED and withdrawals * 100 > offered * connection.withdrawal_limit:
        raise TooManyWithdrawals(
            f"This run would withdraw {withdrawals:,} of {offered:,} articles, more than the "
            f"connection's limit of {connection.withdrawal_limit}%, so it has stopped. If that "
            f"is meant, confirm it in the admin or run it with {_FLAG}."
        )


def guard_warnings(connection: Connection, withdrawals: int, offered: int) -> list[Problem]:
    """What a preview says in its place."""
    try:
        guard(connection, withdrawals, offered)
    except TooManyWithdrawals:
        message = "That is more withdrawals than the limit allows: a real run would stop and ask."
        return [Problem((), message, "withdrawal_limit")]
    return []


def is_stopped(connection: Connection) -> bool:
    """Whether it is the guard that has paused the connection."""
    return connection.paused and _FLAG in connection.trouble
