"""Google's product taxonomy: a path a line, with or without an id before it, and no header."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from catalog.files import limits
from catalog.files.incoming import Incoming
from catalog.files.locales import LOCALE, languages_of
from catalog.files.readers.encoding import detect_encoding
from catalog.files.readers.text import TextFile
from catalog.files.reference.headers import PATH
from catalog.files.reference.rows import RecordRow
from catalog.files.unpacking import Upload

TREE = "google"

_FIRST_LINE = re.compile(r"#\s*Google_Product_Taxonomy_Version")
_LINE = re.compile(r"(?:([0-9]+) - )?(.+)")


def is_taxonomy(upload: Upload) -> bool:
    """By its first line or, where that was taken off, by a category and then one below it."""
    lines = upload.head.decode("utf-8-sig", "replace").strip().splitlines()[:2]
    if lines and _FIRST_LINE.match(lines[0]):
        return True
    with suppress(ValueError):
        top, below = (line.partition(" - ")[2] or line for line in map(str.strip, lines))
        return below.startswith(f"{top} > ")
    return False


def read_taxonomy(incoming: Incoming) -> tuple[list[RecordRow], str | None]:
    """The rows, and their language if the file's name gives it."""
    upload = incoming.upload
    encoding = detect_encoding(upload.path, upload.head, incoming.options.encoding)
    incoming.notes.detected["encoding"] = encoding
    named = re.search(rf"\.({LOCALE})\.", upload.name.replace("-", "_"))
    language = languages_of([named[1]], incoming.references.data)[named[1]] if named else None
    return list(_rows(TextFile(upload.path, encoding))), language


def _rows(text: TextFile) -> Iterator[RecordRow]:
    if text.has_too_many_lines():
        raise limits.many_rows()
    with text.open() as file:
        lines = iter(partial(file.readline, limits.ROW_CHARACTERS + 1), "")
        for number, line in enumerate(lines, 1):
            if len(line) > limits.ROW_CHARACTERS:
                raise limits.long_row(number)
            if (parts := _LINE.fullmatch(line.strip())) and not line.startswith("#"):
                path = tuple(name.strip() for name in parts[2].split(" > "))
                yield RecordRow(number, {PATH: path} | ({"code": parts[1]} if parts[1] else {}))
