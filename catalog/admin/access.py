"""Writing on behalf of the person behind a request. Their rights are in `catalog.rights`."""

from django.contrib import messages
from django.http import HttpRequest

from catalog.rights import Rights
from catalog.writing import (
    Entry,
    Mode,
    Origin,
    Outcome,
    Result,
    Reviser,
    Source,
    WriteOptions,
    write_articles,
)

_ANNOUNCEMENTS = {
    Result.CREATED: "{} has been added.",
    Result.UPDATED: "{} has been saved.",
    Result.REMOVED: "{} has been deleted. To bring it back, undo the changeset.",
    Result.UNCHANGED: "Nothing has changed in {}.",
    Result.PROPOSED: "Your change to {} waits for review. It takes effect once it is accepted.",
}


def origin_for(request: HttpRequest, title: str = "", source: Source = Source.ADMIN) -> Origin:
    needs_review = Rights.of(request.user).needs_review
    return Origin(source, request.user.get_username(), title, needs_review=needs_review)


def write_one(
    request: HttpRequest, entry: Entry, title: str, mode: Mode | Reviser, *, dry_run: bool = False
) -> Outcome:
    """Write one article within the person's rights, and for review if their changes need it."""
    outcomes: list[Outcome] = []
    options = WriteOptions(Rights.of(request.user).guard(mode), dry_run=dry_run)
    write_articles([entry], origin_for(request, title), options, observer=outcomes.extend)
    return outcomes[0]


def announce(request: HttpRequest, outcome: Outcome) -> None:
    """Tell the person what became of a write that was not refused."""
    level = messages.SUCCESS if outcome.is_change else messages.INFO
    messages.add_message(request, level, _ANNOUNCEMENTS[outcome.result].format(outcome.code))
    for warning in outcome.warnings:
        messages.warning(request, warning.message)
