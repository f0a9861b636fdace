"""A BMEcat file as a stream of small trees, one for each article, group or header.

The parser never sees the DOCTYPE, so there is no DTD to fetch and no entity to expand.
"""

import codecs
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from catalog.files import limits
from catalog.files.formats.standards.nodes import Node
from catalog.files.incoming import Incoming
from catalog.files.readers.encoding import detect_encoding
from catalog.files.readers.text import TextFile
from catalog.files.unpacking import Upload
from catalog.problems import HubError, shown

TRANSACTIONS = {"T_NEW_CATALOG", "T_UPDATE_PRODUCTS", "T_UPDATE_PRICES", "T_NEW_PRODUCTDATA"}
_CONTAINERS = {"BMECAT", "CATALOG_GROUP_SYSTEM", *TRANSACTIONS}
# These can be larger than all the articles, and only their names are reported.
_SKIPPED = {"CLASSIFICATION_SYSTEM", "FEATURE_SYSTEM", "FORMULAS", "IPP_DEFINITIONS"}
# Some systems write HTML into these without escaping it.
_TEXTS = {"DESCRIPTION_SHORT", "DESCRIPTION_LONG", "GROUP_DESCRIPTION", "FVALUE"}
_VOID_TAGS = {"br", "hr", "img"}
_RENAMED = {"ART_ID": "PROD_ID", "ART_ID_TO": "PROD_ID_TO"}
_CHUNK = 1 << 16
_MOST_TAG_NAMES = 100_000

_QUOTED = "\"[^\"]*\"|'[^']*'"
_ASIDE = r"<!--.*?-->|<\?.*?\?>"
_SUBSET = rf"""\[(?:{_ASIDE}|{_QUOTED}|(?!<!--|<\?)[^\]"'])*+\]\s*"""
_DOCTYPE = rf"""<!DOCTYPE(?:{_QUOTED}|[^\[>"'])*+(?:{_SUBSET})?>"""
_PROLOG = re.compile(
    rf"(?:[\s\ufeff]|{_ASIDE}|{_DOCTYPE})*+(?=<(?:[\w.-]+:)?BMECAT[\s>/])", re.DOTALL | re.I
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})["']""")


class Part(NamedTuple):
    key: str
    """The element's name in BMEcat 2005. A container comes empty, before what it holds."""
    node: Node
    line: int


def is_bmecat(upload: Upload) -> bool:
    return bool(_PROLOG.match(upload.start))


def as_text(incoming: Incoming) -> TextFile:
    upload = incoming.upload
    encoding = incoming.options.encoding or _declared(upload.head)
    return TextFile(upload.path, detect_encoding(upload.path, upload.head, encoding))


def parts(text: TextFile) -> Iterator[Part]:
    builder = _Builder()
    with text.open() as file:
        chunk = file.read(_CHUNK)
        if prolog := _PROLOG.match(chunk):
            chunk = "\n" * prolog[0].count("\n") + chunk[prolog.end() :]
        else:
            raise HubError(f"The file cannot be read as {text.encoding}. Give another encoding.")
        while chunk:
            yield from builder.feed(chunk)
            chunk = file.read(_CHUNK)
        yield from builder.feed("")


def _declared(head: bytes) -> str | None:
    found = _DECLARED.match(head)
    try:
        name = codecs.lookup(found[1].decode()).name if found else None
    except LookupError:
        return None
    if name and name.startswith(("utf-16", "utf-32", "ascii")):
        # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
        return None
    # Files that say Latin-1 hold Windows' euro sign and quotation marks.
    return "windows-1252" if name in ("iso8859-1", "cp1252") else name


@lru_cache(1024)
def _names(tag: str) -> tuple[str, str]:
    """Without its namespace, and as BMEcat 2005 calls it."""
    name = tag.rpartition(":")[2]
    key = name.upper().removeprefix("UDX.EDXF.").replace("ARTICLE", "PRODUCT")
    return name, _RENAMED.get(key) or re.sub("_AID", "_PID", key)


class _Builder:
    def __init__(self) -> None:
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        self._done: list[Part] = []
        self._open: list[tuple[str, Node]] = []
        self._text: list[str] = []
        self._depth = self._line = self._unfinished = 0
        self._inside = 0
        """How deep it is in an element that is skipped, or in the markup of a text."""
        self._skipping = self._has_markup = False

    def feed(self, chunk: str) -> list[Part]:
        """The parts that this chunk completes. The empty text ends the file."""
        self._unfinished += len(chunk)
        try:
            self._parser.Parse(chunk, not chunk)
        except expat.ExpatError as error:
            raise _refusal(error, at_end=not chunk) from None
        if self._unfinished > limits.ROW_CHARACTERS:
            what = f"The element in line {self._line or self._parser.CurrentLineNumber:,}"
            raise limits.exceeded(what, limits.ROW_CHARACTERS, "characters", "It may be damaged.")
        if len(self._parser.intern) > _MOST_TAG_NAMES:
            raise limits.exceeded("The file", _MOST_TAG_NAMES, "names of elements")
        done, self._done = self._done, []
        return done

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise limits.deep_nesting()
        name, key = _names(tag)
        if self._skipping:
            self._inside, self._unfinished = self._inside + 1, 0
        elif self._open and self._open[-1][0] in _TEXTS:
            self._start_markup(name, attributes)
        else:
            node = Node(name, {_attribute(each): value for each, value in attributes.items()})
            self._text.clear()
            if self._open:
                self._open[-1][1].children.setdefault(key, []).append(node)
                self._open.append((key, node))
                return
            self._line = self._parser.CurrentLineNumber
            if key in _CONTAINERS or key in _SKIPPED:
                self._skipping = key in _SKIPPED
                if key != "CATALOG_GROUP_SYSTEM":
                    self._done.append(Part(key, node, self._line))
            else:
                self._open.append((key, node))

    def _start_markup(self, name: str, attributes: dict[str, str]) -> None:
        if not self._has_markup:
            self._text, self._has_markup = [escape("".join(self._text))], True
        self._inside += 1
        written = "".join(f" {each}={quoteattr(value)}" for each, value in attributes.items())
        self._text.append(f"<{name}{written}>")

    def _characters(self, text: str) -> None:
        if self._open:
            self._text.append(escape(text) if self._has_markup else text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._inside:
            self._inside -= 1
            if not self._skipping and (name := _names(tag)[0]).lower() not in _VOID_TAGS:
                self._text.append(f"</{name}>")
        elif self._open:
            key, node = self._open.pop()
            node.text = "".join(self._text).strip()
            self._text.clear()
            self._has_markup = False
            if not self._open:
                self._done.append(Part(key, node, self._line))
                self._unfinished = 0
        else:
            self._skipping = False


def _attribute(name: str) -> str:
    return name.rpartition(":")[2].lower()


def _refusal(error: expat.ExpatError, *, at_end: bool) -> HubError:
    if error.code == expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]:
        return HubError(
            f"Line {error.lineno:,} uses an XML entity, such as {shown('&name;')}, and the hub "
            "expands none. Write its text in its place."
        )
    if at_end:
        return HubError(f"The file is cut off in line {error.lineno:,}. Get a new copy.")
    return HubError(
        f"The file is not valid XML in line {error.lineno:,}, column {error.offset + 1:,}: "
        f"{expat.ErrorString(error.code)}. Get a new copy."
    )
