"""Streaming the XML inside a workbook."""

from collections.abc import Callable, Iterator
from typing import IO
from xml.parsers import expat

from catalog.files import limits
from catalog.problems import HubError

Start = Callable[[str, dict[str, str]], None]
_CHUNK = 1 << 16


def parse(
    stream: IO[bytes],
    start: Start,
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> Iterator[None]:
    """Call the handlers, and pause after each chunk. No tree is built, and no entity is read."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    fed = 0
    while chunk := stream.read(_CHUNK):
        parser.Parse(chunk, False)
        fed += len(chunk)
        if fed - parser.CurrentByteIndex > limits.ROW_CHARACTERS:
            raise limits.exceeded("A tag in the workbook", limits.ROW_CHARACTERS, "characters")
        yield
    parser.Parse(b"", True)
    yield


def _refuse_doctype(*declaration: object) -> None:
    raise HubError("The workbook declares XML entities, which no spreadsheet does. Save it again.")
