"""Reading a file by what it holds, not by what it is called."""

import re
import zipfile
from xml.parsers.expat import ExpatError

from catalog.files.options import ImportOptions
from catalog.files.readers import xlsx
from catalog.files.readers.delimited import read_delimited
from catalog.files.readers.encoding import detect_encoding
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
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{\]]|$))')
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
# What a damaged workbook raises: a part, an attribute or a number is not what it should be.
_DAMAGE = (
    *ZIP_ERRORS,
    ExpatError,
    LookupError,
    ValueError,
    ArithmeticError,
    StopIteration,
    OSError,
)


def read(upload: Upload, options: ImportOptions, known: Recogniser) -> Table | Records:
    for start, kind in _UNREADABLE.items():
        if upload.head.startswith(start):
            raise _unreadable(upload, kind)
    if upload.head.startswith(b"PK\x03\x04"):
        try:
            with zipfile.ZipFile(upload.path) as archive:
                sheets = xlsx.Workbook(archive).sheets(hidden=bool(options.sheet))
                return _sheet("XLSX", sheets, upload, options, known)
        except _DAMAGE:
            raise damaged(upload.name) from None
    if (
        len(_CONTROL.findall(upload.head)) > len(upload.head) // 50 + 2
        and b"\x00" not in upload.head[:4]
    ):
        raise _unreadable(upload, "not text and not a workbook")
    text = TextFile(upload.path, detect_encoding(upload.path, upload.head, options.encoding))
    if _JSON.match(text.sample()):
        return Records.of(text)
    return read_delimited(text, known, options.header_row)


def _sheet(
    kind: str, sheets: Sheets, upload: Upload, options: ImportOptions, known: Recogniser
) -> Table:
    name = choose_sheet(sheets, options.sheet, known)
    rows = kept(sheets[name](), upload.folder)
    return find_table(rows, known, options.header_row, {"format": kind, "sheet": name}, typed=True)


def _unreadable(upload: Upload, kind: str) -> HubError:
    return HubError(
        f"{shown(upload.name)} is {kind}, which cannot be imported. "
        "Use CSV, XLSX, XLS, ODS, JSON or JSON Lines."
    )
