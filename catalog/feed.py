"""The change feed: what has happened after a revision, in order and with nothing missed."""

from typing import NamedTuple

from catalog.models import CatalogState, Revision
from catalog.models.history import Action
from catalog.problems import HubError


class Change(NamedTuple):
    revision: int
    code: str
    action: str


class Stretch(NamedTuple):
    changes: list[Change]
    last: int
    """The revision to go on after."""
    more: bool


class Behind(HubError):
    """Some of the changes asked for have been pruned."""


def changes_after(after: int, size: int) -> Stretch:
    """About `size` changes: a parent's revision and its variants are never parted."""
    newest = CatalogState.current().last_revision
    revisions = Revision.objects.filter(number__gt=after, number__lte=newest).order_by("number")
    changes: list[Change] = []
    last = newest
    for number, code, action, variants in revisions.values_list(
        "number", "code", "action", "variants"
    )[:size]:
        changes.append(Change(number, code, action))
        # The variants of a new parent are about to be listed by revisions of their own.
        if variants and action != Action.CREATED:
            changes += [Change(number, variant, Action.UPDATED.value) for variant in variants]
        if len(changes) >= size:
            last = number
            break
    # Asked afterwards, because pruning may have begun meanwhile.
    if after < (pruned := CatalogState.current().pruned_through):
        raise Behind(
            f"The changes up to revision {pruned} have been pruned. Read all articles again, "
            f"then go on after revision {newest}."
        )
    return Stretch(changes, last, more=last < newest)
