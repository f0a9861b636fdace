"""Opening a file as text."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TextIO

from catalog.files import limits
from catalog.files.readers.encoding import not_in_encoding

SAMPLE_CHARACTERS = 200_000


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        is_utf8 = codecs.lookup(self.encoding).name == "utf-8"
        try:
            with self.path.open(
                encoding="utf-8-sig" if is_utf8 else self.encoding, newline=""
            ) as file:
                yield file
        except UnicodeError:
            raise not_in_encoding(self.path, self.encoding) from None

    def sample(self) -> str:
        with self.open() as file:
            return file.read(SAMPLE_CHARACTERS)

    def has_too_many_lines(self) -> bool:
        if self.path.stat().st_size <= limits.ROWS:
            return False
        with self.path.open("rb") as file:
            chunks = iter(partial(file.read, 1 << 20), b"")
            return sum(each.count(b"\n") or each.count(b"\r") for each in chunks) > limits.ROWS + 1
