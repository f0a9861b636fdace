"""Saved ways of reading a supplier's file, and knowing the file again by its headers."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from catalog.documents import values
from catalog.files.formats import by_content
from catalog.files.incoming import Incoming
from catalog.files.mapping import same_header
from catalog.files.options import ImportOptions, Question
from catalog.files.table import REASON_HEADER, unnamed
from catalog.models import ImportProfile
from catalog.problems import HubError, shown

# These are decided anew for each import.
_NOT_SAVED = ("profile", "save_profile", "deactivate_missing", "confirm", "dry_run", "needs_review")
_READING = ("encoding", "sheet", "header_row")
# A supplier may add or drop a column that is not read.
_LEAST_LIKENESS = 0.75


def with_profile(incoming: Incoming) -> Incoming:
    """The file with the options of the profile that was asked for, or that its headers show."""
    options = incoming.options
    if options.profile:
        return _applied(_named(options.profile), incoming)
    profiles = [] if options.profile == "" or options.mapping else list(ImportProfile.objects.all())
    if not profiles or by_content(incoming.upload):
        return incoming
    incoming.expected_headers = frozenset().union(*(_names(each.headers) for each in profiles))
    ways: dict[tuple[object, ...], list[ImportProfile]] = {}
    for profile in profiles:
        saved = options_of(profile)
        if options.what in (None, saved.what or "articles"):
            merged = saved.as_json() | options.as_json()
            way = tuple(map(merged.get, _READING))
            ways.setdefault(way, []).append(profile)
    found: list[tuple[float, ImportProfile, Incoming]] = []
    for way, candidates in ways.items():
        reading = incoming.with_options(replace(options, **dict(zip(_READING, way, strict=True))))  # type: ignore[arg-type]
        # A file that cannot be read this profile's way is not this profile's.
        with suppress(HubError):
            if not reading.holds_documents:
                headers = _names(reading.table.headers)
                found += [(_likeness(each, headers), each, reading) for each in candidates]
    best = max((likeness for likeness, _, _ in found), default=0)
    if best < _LEAST_LIKENESS:
        return incoming
    fitting = [(profile, reading) for likeness, profile, reading in found if likeness == best]
    if len(fitting) > 1:
        names = [profile.name for profile, _ in fitting]
        message = (
            f"The file fits the profiles {', '.join(map(shown, names))}. Choose one (--profile)."
        )
        raise Question(message, "profile", names)
    return _applied(*fitting[0])


def options_of(profile: ImportProfile) -> ImportOptions:
    try:
        return ImportOptions.from_json({**profile.options, "needs_review": profile.needs_review})
    except (TypeError, AttributeError, HubError) as error:
        raise HubError(f"The profile {shown(profile.name)} cannot be used. {error}") from None


def check_name(name: str) -> str:
    try:
        return values.reference_code(name)
    except ValueError:
        raise HubError("A profile's name is one line of at most 128 characters.") from None


def save_profile(name: str, options: ImportOptions, headers: Iterable[str]) -> ImportProfile:
    saved = {key: value for key, value in options.as_json().items() if key not in _NOT_SAVED}
    fields: dict[str, object] = {"options": saved, "headers": list(headers)}
    if options.needs_review is not None:
        fields["needs_review"] = options.needs_review
    return ImportProfile.objects.update_or_create(name=check_name(name), defaults=fields)[0]


def _named(name: str) -> ImportProfile:
    if profile := ImportProfile.objects.filter(name=check_name(name)).first():
        return profile
    names = ", ".join(map(shown, ImportProfile.objects.values_list("name", flat=True)[:30]))
    raise HubError(f"There is no profile {shown(name)}. Saved profiles: {names or 'none'}.")


def _applied(profile: ImportProfile, incoming: Incoming) -> Incoming:
    """What the user gives now wins; a column that is mapped again loses its saved targets."""
    saved, given = options_of(profile), incoming.options
    columns = {same_header(column) for column, _ in given.mapping}
    targets = {target for _, target in given.mapping}
    kept = [
        (column, target)
        for column, target in saved.mapping
        if same_header(column) not in columns and target not in targets
    ]
    options = saved.as_json() | given.as_json()
    options |= {
        "mapping": kept + given.mapping,
        "constants": saved.constants | given.constants,
        "replacements": saved.replacements | given.replacements,
        "profile": profile.name,
    }
    incoming.notes.detected["profile"] = profile.name
    return incoming.with_options(ImportOptions.from_json(options))


def _names(headers: Iterable[str]) -> frozenset[str]:
    named = (header for index, header in enumerate(headers) if header != unnamed(index))
    return frozenset(same_header(header) for header in named if header != REASON_HEADER)


def _likeness(profile: ImportProfile, headers: frozenset[str]) -> float:
    saved = _names(profile.headers)
    mapped = {same_header(column) for column, _ in options_of(profile).mapping} & saved
    return len(saved & headers) / len(saved | headers) if saved and mapped <= headers else 0
