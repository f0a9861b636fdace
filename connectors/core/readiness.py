"""Where each connection stands, and what holds its articles back."""

from collections import Counter
from typing import Any, NamedTuple

from django.db.models import Count, Min, Q

from catalog.documents import values
from catalog.problems import Path, shown
from connectors.core.models import Connection, Link

FILTER_FIELD = "sync"
HELD_BACK = (Link.State.BLOCKED, Link.State.FAILED)


class Reason(NamedTuple):
    reason: str
    articles: int
    example: str


def take_stock(connection: Connection) -> Counter[str]:
    """Count the links and keep the figures, so that no page has to. Only runs change links."""
    states = Counter(dict(connection.links.values_list("state").annotate(Count("pk"))))
    groups = connection.links.filter(state__in=HELD_BACK).values_list("reasons")
    found = list(groups.annotate(Count("pk"), Min("pk")))
    examples = {
        problem.reason: problem.message
        for link in Link.objects.filter(pk__in=[first for _, _, first in found[:500]])
        for problem in link.problems
    }
    reasons: Counter[str] = Counter()
    for names, count, _ in found:
        reasons.update(dict.fromkeys(names.split(), count))
    ranked = [[name, count, examples.get(name, "")] for name, count in reasons.most_common()]
    connection.note(standing={"states": states, "reasons": ranked})
    return states


def states_of(connection: Connection) -> dict[str, int]:
    counts = connection.standing.get("states", {})
    return {state: counts[state] for state in Link.State.values if counts.get(state)}


def reasons_of(connection: Connection) -> list[Reason]:
    """Those that hold back the most articles first."""
    return [Reason(*each) for each in connection.standing.get("reasons", ())]


def sync_condition(steps: Path, operand: Any) -> Q:
    """The filter field: `sync`, `sync.NAME` or `sync.NAME.reason`, with a value or a list."""
    if steps[1:] not in ((), ("reason",)):
        raise ValueError("Give sync, sync.CONNECTION or sync.CONNECTION.reason.")
    links = Link.objects.all()
    if steps:
        connection = Connection.objects.filter(name=values.code(steps[0])).first()
        if connection is None:
            raise ValueError(f"There is no connection {shown(steps[0])}.")
        links = connection.links.all()
    wanted = [values.code(each) for each in (operand if isinstance(operand, list) else [operand])]
    if steps[1:]:
        held_back = links.filter(state__in=HELD_BACK)
        groups = held_back.values_list("reasons", flat=True).distinct()
        links = held_back.filter(
            reasons__in=[each for each in groups if {*each.split()} & {*wanted}]
        )
    elif set(wanted) <= set(Link.State.values):
        links = links.filter(state__in=wanted)
    else:
        raise ValueError(f"A sync state is one of {', '.join(Link.State.values)}.")
    return Q(code__in=links.values("code"))
