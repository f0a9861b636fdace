"""Files of reference data, by what `--what` calls them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from catalog.files.incoming import Incoming
from catalog.files.writers import Value
from catalog.problems import HubError
from catalog.writing import Origin, Report


@dataclass(frozen=True)
class ReferenceFile:
    load: Callable[[Incoming, Origin], Report]
    dump: Callable[[], tuple[Sequence[str], Iterable[Sequence[Value]]]]
    """The headers and the rows of an export."""
    recognises: Callable[[Incoming], bool]
    """Whether a file is of this kind, where the user has not said what it holds."""


REFERENCE_FILES: dict[str, ReferenceFile] = {}


def reference_file(what: str) -> ReferenceFile:
    if what not in REFERENCE_FILES:
        raise HubError(f"There are no files of {what}.")
    return REFERENCE_FILES[what]
