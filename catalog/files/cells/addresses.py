"""Web addresses, of which a cell may hold several."""

import re
from collections.abc import Iterable

from catalog.documents import values
from catalog.files.cells.words import read_list
from catalog.problems import Problem

_BEFORE_AN_ADDRESS = re.compile(r"[|\n]|(?<![\s,;])[\s,;]+(?=(?:[a-z]{3,5}:)?//|www\.)", re.I)
_QUERY = re.compile(r"\?(?:(?!//|www\.)\S)*")
# As in "?crop=top|left", but not before a file's name or the start of the next address.
_BAR_INSIDE = re.compile(r"\|(?=[\w=-]{1,40}(?:[&|]|$))")
_ENDINGS = r"\.(?:jpe?g|png|gif|webp|avif|svg|tiff?|bmp|pdf|mp4)"
_AFTER_A_FILE = re.compile(
    rf"({_ENDINGS})(?:[,;]\s|[,;](?=[^,;]{{0,200}}{_ENDINGS}(?:[\s,;]|$)))", re.I
)


def split_addresses(text: str) -> list[str]:
    """An address may hold commas. One separates only before an address or after a file's name."""
    if text.startswith('["'):
        return read_list(text)
    text = _QUERY.sub(lambda query: _BAR_INSIDE.sub("%7C", query[0]), text)
    pieces = _BEFORE_AN_ADDRESS.split(_AFTER_A_FILE.sub(r"\1|", text))
    return [address for piece in pieces if (address := piece.strip().strip(",;").strip())]


def read_addresses(written: Iterable[str]) -> tuple[dict[str, str], Problem | None]:
    """The good addresses by how they were written, and a warning about the others."""
    found, faults = {}, []
    for text in written:
        try:
            found[text] = values.url(f"https:{text}" if text.startswith("//") else text)
        except ValueError as error:
            faults.append(f"{error} It is left out.")
    if len(faults) > 3:
        faults[3:] = [f"So are {len(faults) - 3:,} more."]
    return found, Problem(("attachments",), " ".join(faults), "no_url") if faults else None
