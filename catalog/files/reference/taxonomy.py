"""A path a line and no header, as in Google's product taxonomy. An id may come before each."""

import re
from collections.abc import Iterator
from functools import partial

from catalog.documents.schema import MAIN_TREE
from catalog.files import limits
from catalog.files.incoming import Incoming
from catalog.files.locales import LOCALE, languages_of
from catalog.files.readers.encoding import detect_encoding
from catalog.files.readers.text import TextFile
from catalog.files.reference.headers import PATH
from catalog.files.reference.rows import RecordRow
from catalog.files.unpacking import Upload

_GOOGLE, _PLAIN = "Google taxonomy", "category paths"
TREES = {_GOOGLE: "google", _PLAIN: MAIN_TREE}

_FIRST_LINE = re.compile(r"#\s*Google_Product_Taxonomy_Version")
_LINE = re.compile(r"(?:([0-9]+) - )?(.+)")


def system_of(upload: Upload) -> str | None:
    """Known by its first line or, where that was taken off, by a category and one below it."""
    lines = upload.head.decode("utf-8-sig", "replace").strip().splitlines()[:2]
    if lines and _FIRST_LINE.match(lines[0]):
        return _GOOGLE
    match [_LINE.fullmatch(line.strip()) for line in lines]:
        case [top, below] if top and below and below[2].startswith(f"{top[2]} > "):
            return _GOOGLE if top[1] else _PLAIN
    return None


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
