"""Reading a file by what it holds, not by what it is called."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers.expat import ExpatError

from catalog.files.options import ImportOptions
from catalog.files.readers import html, ods, xlsx
from catalog.files.readers.delimited import read_delimited
from catalog.files.readers.encoding import detect_encoding
from catalog.files.readers.one_column import split_again
from catalog.files.readers.records import Records
from catalog.files.readers.sheets import Sheets, choose_sheet, kept
from catalog.files.readers.text import TextFile
from catalog.files.table import Recogniser, Table, find_table
from catalog.files.unpacking import ZIP_ERRORS, Upload, damaged
from catalog.problems import HubError, shown

_UNREADABLE = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"{\\rtf": "an RTF document",
    b"SQLite format": "an SQLite database",
    b"PAR1": "a Parquet file",
}
_UNREADABLE_PARTS = {
    "xl/workbook.bin": "a binary XLSB workbook",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a presentation",
}
_XLS = b"\xd0\xcf\x11\xe0"
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{\]]|$))')
_JSON_AFTER_A_LINE = re.compile(r'\s*(//|#|```).*\n[\s\[]*\{\s*"')
_MARKUP = re.compile(r"\s*<(\?xml|!|[\w:]+[\s/>])")
_HTML = re.compile(r"<(html|table|body)[\s>]", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
# What a damaged workbook raises: a part, an attribute or a number is not what it should be.
_DAMAGE = (*ZIP_ERRORS, ExpatError, LookupError, ValueError, ArithmeticError, OSError)


def read(upload: Upload, options: ImportOptions, known: Recogniser) -> Table | Records:
    content = _by_format(upload, options, known)
    return split_again(content, known, upload.folder) if isinstance(content, Table) else content


def _by_format(upload: Upload, options: ImportOptions, known: Recogniser) -> Table | Records:
    for start, kind in _UNREADABLE.items():
        if upload.head.startswith(start):
            raise _unreadable(upload, kind)
    if upload.head.startswith((b"PK\x03\x04", _XLS)):
        with _workbook(upload, hidden=bool(options.sheet)) as (kind, sheets):
            return _sheet(sheets, {"format": kind}, upload, options, known)
    if _is_binary(upload.head):
        raise _unreadable(upload, "neither text nor a workbook")
    text = TextFile(upload.path, detect_encoding(upload.path, upload.head, options.encoding))
    sample = text.sample()
    if _JSON.match(sample):
        return Records.of(text)
    if _JSON_AFTER_A_LINE.match(sample):
        raise HubError("The file is JSON under a line that is not. Remove its first line.")
    if not _MARKUP.match(sample):
        return read_delimited(text, known, options.header_row)
    if "urn:schemas-microsoft-com:office:spreadsheet" in sample and "<Workbook" in sample:
        raise _unreadable(upload, "an Excel 2003 XML spreadsheet")
    if not _HTML.search(sample):
        raise _unreadable(upload, "XML of an unknown kind")
    with _damage_refused(upload):
        detected = {"format": "HTML", "encoding": text.encoding}
        return _sheet(html.sheets(text, upload.folder), detected, upload, options, known)


def _is_binary(head: bytes) -> bool:
    """A few stray control characters cost only their rows."""
    readings = (
        head.decode(name, "ignore") for name in ("latin-1", "utf-16-le", "utf-16-be", "utf-32")
    )
    is_wide = head.count(0) > len(head) // 8 or head.startswith((b"\xff\xfe", b"\xfe\xff"))
    texts = list(readings) if is_wide else [next(readings)]
    return all(len(_CONTROL.findall(text)) > len(text) // 50 + 2 for text in texts if text)


@contextmanager
def _damage_refused(upload: Upload) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise damaged(upload.name) from None


@contextmanager
def _workbook(upload: Upload, *, hidden: bool) -> Iterator[tuple[str, Sheets]]:
    with _damage_refused(upload):
        if upload.head.startswith(_XLS):
            # Imported here because few files need it, and it is slow to load.
            from catalog.files.readers import xls

            yield "XLS", xls.sheets(upload.path, upload.name, hidden=hidden)
            return
        with zipfile.ZipFile(upload.path) as archive:
            names = archive.namelist()
            for part in _UNREADABLE_PARTS.keys() & names:
                raise _unreadable(upload, _UNREADABLE_PARTS[part])
            if "mimetype" not in names:
                with (upload.folder / "texts").open("w+b") as scratch:
                    yield "XLSX", xlsx.Workbook(archive, scratch).sheets(hidden=hidden)
            elif archive.open("mimetype").read(100).startswith(ods.MEDIA_TYPE):
                yield "ODS", ods.sheets(archive, upload.folder)
            else:
                raise _unreadable(upload, "a document and not a spreadsheet")


def _sheet(
    sheets: Sheets,
    detected: dict[str, str],
    upload: Upload,
    options: ImportOptions,
    known: Recogniser,
) -> Table:
    name = choose_sheet(sheets, options.sheet, known)
    rows = kept(sheets[name](), upload.folder)
    table = find_table(rows, known, options.header_row, {**detected, "sheet": name}, typed=True)
    table.sheets = list(sheets)
    return table


def _unreadable(upload: Upload, kind: str) -> HubError:
    return HubError(
        f"{shown(upload.name)} is {kind}, which cannot be imported. "
        "Save it as CSV, XLSX, XLS, ODS, JSON or JSON Lines."
    )
