"""Saved ways of reading a supplier's file, and knowing the file again by its headers."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from operator import itemgetter

from catalog.documents import values
from catalog.files.formats import by_content
from catalog.files.incoming import Incoming
from catalog.files.mapping import same_header
from catalog.files.options import ImportOptions, Question
from catalog.files.table import REASON_HEADER, unnamed
from catalog.models import ImportProfile
from catalog.problems import HubError, Problem, shown
from catalog.writing import Finding

# These are decided anew for each import.
_NOT_SAVED = ("profile", "save_profile", "deactivate_missing", "confirm", "dry_run", "needs_review")
_READING = ("encoding", "sheet", "header_row")
# A supplier may add or drop a column that is not read.
_LEAST_LIKENESS = 0.75
_HEADERS_COMPARED = 100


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
        near = [(_nearness(each, reading), each, reading) for _, each, reading in found]
        if near and (nearest := max(near, key=itemgetter(0)))[0] > 0.5:
            _pass_over(*nearest[1:])
        return incoming
    fitting = [(profile, reading) for likeness, profile, reading in found if likeness == best]
    if len(fitting) > 1:
        names = [profile.name for profile, _ in fitting]
        message = (
            f"The file fits the profiles {', '.join(map(shown, names))}. Choose one (--profile)."
        )
        raise Question(message, "profile", names)
    return _applied(*fitting[0])


def check_columns(incoming: Incoming) -> None:
    """Refuse a file that lacks a column of the profile that was asked for."""
    if missing := _missing_of_named(incoming):
        name = incoming.options.profile or ""
        raise HubError(
            f"The profile {shown(name)} does not fit: {_remedy(name, missing, incoming)}"
        )


def without_missing_columns(incoming: Incoming) -> Incoming:
    """With what is left of a profile's mapping, for a person to complete."""
    if not (missing := _missing_of_named(incoming)):
        return incoming
    incoming.notes.detected["missing columns"] = ", ".join(missing)
    mapping = [pair for pair in incoming.options.mapping if pair[0] not in missing]
    return incoming.with_options(replace(incoming.options, mapping=mapping))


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


def _missing(mapping: Iterable[tuple[str, str]], incoming: Incoming) -> dict[str, str]:
    """The mapped columns that the file lacks, with their targets."""
    headers = set(map(same_header, incoming.table.headers))
    return {column: target for column, target in mapping if same_header(column) not in headers}


def _missing_of_named(incoming: Incoming) -> dict[str, str]:
    options = incoming.options
    if not (options.profile and options.mapping):
        return {}
    saved = options_of(_named(options.profile)).mapping
    return _missing([pair for pair in options.mapping if pair in saved], incoming)


def _new_name(header: str, saved: frozenset[str], incoming: Incoming) -> str | None:
    """The file's header that looks like this one renamed, as `EK neu` does for `EK`."""
    old = same_header(header)
    new = {same_header(each): each for each in incoming.table.named_headers[:_HEADERS_COMPARED]}
    names = [name for name in new if name not in saved]
    longer = [name for name in names if f" {old} " in f" {name} " or f" {name} " in f" {old} "]
    return next((new[name] for name in longer or get_close_matches(old, names, 1, 0.8)), None)


def _renamed(profile: ImportProfile, incoming: Incoming) -> int:
    saved = _names(profile.headers)
    gone = sorted(saved - _names(incoming.table.headers))[:_HEADERS_COMPARED]
    return len({_new_name(header, saved, incoming) for header in gone} - {None})


def _nearness(profile: ImportProfile, incoming: Incoming) -> float:
    """The share of the profile's headers, or of the file's, that the other has, renamed or not."""
    saved, headers = _names(profile.headers), _names(incoming.table.headers)
    if not (shared := len(saved & headers)):
        return 0
    return (shared + _renamed(profile, incoming)) / max(len(saved), len(headers))


def _pass_over(profile: ImportProfile, incoming: Incoming) -> None:
    """Stop if the file would be read with less than a profile that nearly fits. Otherwise warn."""
    saved, name = options_of(profile), profile.name
    missing = _missing(saved.mapping, incoming)
    start = f"The profile {shown(name)} nearly fits, but"
    if missing and not _reads_as_well(profile, incoming):
        raise Question(f"{start} {_remedy(name, missing, incoming)}", "profile", [name])
    why = (
        f"the file has no column {', '.join(map(shown, missing))}."
        if missing
        else f"the file has other columns too. To use it, give --profile {name}."
    )
    warning = Problem((), f"{start} is not used: {why}", "profile_not_used")
    incoming.notes.warnings.append(Finding.of(warning))


def _reads_as_well(profile: ImportProfile, incoming: Incoming) -> bool:
    """Whether the file may well be another supplier's, whose usual headers need no profile."""
    saved, headers = options_of(profile), incoming.table.named_headers
    own = {
        (same_header(each.header), each.target.text)
        for each in incoming.headers.suggest(incoming.table.headers)
    }
    shared = _names(profile.headers) & _names(headers)
    mapped = {(same_header(column), target) for column, target in saved.mapping}
    if _renamed(profile, incoming) or any(pair[0] in shared for pair in mapped - own):
        return False
    is_only_a_mapping = profile.options.keys() <= {"mapping"} and not profile.needs_review
    has_unknown_column = _names(headers) - shared - {header for header, _ in own}
    return len(shared) <= 2 or (is_only_a_mapping and not has_unknown_column)


def _remedy(name: str, missing: dict[str, str], incoming: Incoming) -> str:
    column, target = next(iter(missing.items()))
    others = frozenset(same_header(each) for each, _ in options_of(_named(name)).mapping)
    new = _new_name(column, others, incoming) or "NEW NAME"
    return (
        f"the file has no column {', '.join(map(shown, missing))}. Choose the profile and map "
        f"what is missing again (--profile {name} --map '{new}={target}'), or read the file "
        "with no profile (--no-profile)."
    )
