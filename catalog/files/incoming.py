"""A file on its way in: what each stage, and each format, is given."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from catalog.documents.merging import Mode
from catalog.documents.schema import Document
from catalog.files import readers
from catalog.files.mapping import Headers, same_header
from catalog.files.options import ImportOptions
from catalog.files.readers.records import Records
from catalog.files.table import Recogniser, Table
from catalog.files.unpacking import Upload
from catalog.writing import Entry, Finding, Reviser
from catalog.writing.references import References

Progress = Callable[[int, int | None, str], None]
"""Told how much is done, of how much, and the stage. It may raise to stop the work."""


def no_progress(done: int, total: int | None, stage: str) -> None:
    pass


@dataclass
class Notes:
    """What the report says about the file, beside what became of its articles."""

    detected: dict[str, str] = field(default_factory=dict)
    columns: list[dict[str, str]] = field(default_factory=list)
    """Each column that was read, with its target, decimal mark and date order."""
    unread_columns: list[str] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    """What another system's file holds that the hub has no place for."""
    warnings: list[Finding] = field(default_factory=list)


@dataclass
class Incoming:
    upload: Upload
    options: ImportOptions
    references: References
    """Takes suggestions of reference data, which is created if a stored article needs it."""
    progress: Progress = no_progress
    notes: Notes = field(default_factory=Notes)
    expected_headers: frozenset[str] = frozenset()
    """Those of saved profiles, which help to find the header row."""
    format_headers: tuple[Recogniser, ...] = ()
    """These help too."""
    _contents: dict[tuple[object, ...], Table | Records] = field(default_factory=dict)

    def with_options(self, options: ImportOptions) -> "Incoming":
        """What has been read already is read again only if these options bear on it."""
        return replace(self, options=options)

    @cached_property
    def headers(self) -> Headers:
        return Headers(self.references.data, self.options.section)

    @property
    def read_so_far(self) -> Table | Records | None:
        """The content, unless a format has read the file in a way of its own."""
        return self._contents.get(self._way)

    @cached_property
    def content(self) -> Table | Records:
        if self._way not in self._contents:
            self._contents[self._way] = readers.read(self.upload, self.options, self._knows)
        content = self._contents[self._way]
        self.notes.detected |= content.detected
        return content

    @cached_property
    def table(self) -> Table:
        content = self.content
        return content if isinstance(content, Table) else content.table(self.upload.folder)

    @cached_property
    def holds_documents(self) -> bool:
        """Whether it is JSON in the hub's own form, rather than objects whose keys need mapping."""
        if self.options.mapping or self.options.section or isinstance(self.content, Table):
            return False
        objects = [each for _, each in islice(self.content, 100) if isinstance(each, dict)]
        fields = Document.__annotations__.keys()
        with_columns = sum(
            any(self.headers.knows(key) for key in each.keys() - fields) for each in objects
        )
        if with_columns * 2 > len(objects) > 0 and not any(map(_is_nested, objects)):
            return False
        return not objects or any("code" in each or each.keys() <= fields for each in objects)

    @property
    def _way(self) -> tuple[object, ...]:
        return self.options.encoding, self.options.sheet, self.options.header_row

    @cached_property
    def _mapped(self) -> set[str]:
        return {same_header(column) for column, _ in self.options.mapping}

    def _knows(self, text: str) -> bool:
        if self.options.mapping:
            return same_header(text) in self._mapped
        if same_header(text) in self.expected_headers or self.headers.knows(text):
            return True
        return any(knows(text) for knows in self.format_headers)


def _is_nested(record: dict[str, object]) -> bool:
    return any(isinstance(value, dict | list) for value in record.values())


@dataclass(frozen=True)
class Format:
    """Another system's file, which needs no mapping. It is known by its content or its headers."""

    name: str
    entries: Callable[[Incoming], Iterable[Entry]]
    by_content: Callable[[Upload], bool] | None = None
    by_headers: Callable[[Sequence[str]], bool] | None = None
    own_header: Recogniser | None = None
    """For a file whose cells name attributes, and so could pass for its header row."""
    as_columns: bool = False
    """Its entries come from a row reader: they hold the constants, and their links by type."""
    reviser: Callable[[Mode | Reviser, Mode], Reviser] | None = None
    """For entries that depend on what is stored. It gets what would write them, and the mode."""
