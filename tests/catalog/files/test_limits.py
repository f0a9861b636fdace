"""Each limit at its real size, in a process that is capped in memory and in processor time."""

import gzip
import io
import json
import os
import subprocess
import sys

import pytest

from catalog.files import limits
from catalog.files.writers import write_workbook
from catalog.problems import HubError
from tests.catalog.files.making import open_document, with_part, workbook, zipped

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.slow

MEMORY_BYTES = 400 * 1024**2
PROCESSOR_SECONDS = 120
IMPORT_EACH = """
import io, json, sys, django
django.setup()
from django.core.management import CommandError, call_command
for path in sys.argv[1:]:
    report = io.StringIO()
    try:
        call_command("import_catalog", path, stdout=report)
    except (CommandError, SystemExit) as error:
        report.write(str(error))
    print(json.dumps(report.getvalue()))
"""


def sheet(rows):
    def change(xml):
        return xml.replace("</sheetData>", f"{rows}</sheetData>")

    return with_part(workbook(["code", "name"], ["A", "Oil"]), "xl/worksheets/sheet1.xml", change)


def repeated(rows, columns):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-cell>'
    return open_document(["code", "name"], extra=f"{row}</table:table-row>")


def past_the_limits():
    """Each file, with what its refusal must say."""
    cell, row = "x" * (limits.CELL_CHARACTERS + 1), "x" * (limits.ROW_CHARACTERS + 1)
    yield gzip.compress(b"a" * 2**20) * 5000, "unpacked file is past the limit"
    yield gzip.compress(gzip.compress(gzip.compress(zipped({"a.csv": "x"})))), "3 nested archives"
    yield b"code,name\n" + b"A,x\n" * (limits.ROWS + 1), "5,000,000 rows"
    yield b'{"code":1}\n' * (limits.ROWS + 2), "5,000,000 rows"
    yield repeated(10**9, 1), "5,000,000 rows"
    yield b"code,name" + b",x" * limits.COLUMNS, "16,384 columns"
    yield sheet('<row r="3"><c r="ZZZZ3"><v>1</v></c></row>'), "16,384 columns"
    yield repeated(1, 10**9), "16,384 columns"
    yield repeated(10**6, 10**4), "100,000,000 cells"
    yield sheet('<row><c r="XFD1"><v>1</v></c></row>' * 7000), "100,000,000 cells"
    yield b"code,name,price" + b"," * 16_000 + b"\n" + b"A\n" * 70_000, "1,000,000,000 cells"
    yield f"code,name\nA,{cell}\n".encode(), "1,000,000 characters"
    yield sheet(f'<row><c t="str"><v>{cell}</v></c></row>'), "1,000,000 characters"
    yield f"<table><tr><td>{cell}</table>".encode(), "1,000,000 characters"
    yield f"code,name\nA,{row}\n".encode(), "10,000,000 characters"
    yield json.dumps([{"code": row * 3}]).encode(), "10,000,000 characters"
    yield b"[" * 100_000, "32 levels of nesting"
    yield b'{"code":' + b'{"a":' * 40 + b"1" + b"}" * 41, "32 levels of nesting"
    yield sheet("<row>" * 100_000), "32 levels of nesting"
    yield b"<table>" * 100_000, "32 levels of nesting"
    yield f"code,name,category\nA,x,{'a>' * 33}\n".encode(), "32 levels or 100 categories"
    yield f"code,name,category\nA,x,{'a|' * 101}\n".encode(), "32 levels or 100 categories"
    # A million rows are within every limit: only the fault after them stops the file.
    yield b"code,name,price\n" + b"A,Oil,1.50\n" * 10**6 + b'B,"Te', "Row 1,000,002 opens a"
    texts = "<si/>" * (limits.TEXTS + 1000)
    yield (
        with_part(workbook(["code"]), "xl/sharedStrings.xml", lambda _: f"<sst>{texts}</sst>"),
        "25,000,000 distinct texts",
    )
    merges = '<mergeCell ref="A2:A3"/>' * (limits.MERGES + 1)
    yield sheet(merges), "500,000 merged cells"
    yield sheet(" " * (limits.ALWAYS_UNPACKED_BYTES + 1)), "unpacked workbook is past the limit"


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))


def imported_under_the_caps(folder, paths):
    """What the command says of each file."""
    environment = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
    environment.update(DJANGO_SETTINGS_MODULE="hub.settings", HUB_DATA_DIR=str(folder / "hub"))
    run = subprocess.run(
        [sys.executable, "-c", IMPORT_EACH, *paths],
        env=environment,
        preexec_fn=capped,
        capture_output=True,
        text=True,
    )
    for path in paths:
        path.unlink()
    assert run.returncode == 0, run.stderr
    return list(map(json.loads, run.stdout.splitlines()))


@pytest.mark.parametrize(
    ("headers", "rows", "words"),
    [
        (["code"], [[None]] * 1_048_576, "1,048,576 rows"),
        (["code"], [["x" * 32_768]], "32,767 characters"),
        (["code"] * 16_385, [], "16,384 columns"),
    ],
    ids=["rows", "cell", "columns"],
)
def test_what_a_workbook_cannot_hold_is_refused(headers, rows, words):
    with pytest.raises(HubError, match=words):
        write_workbook(io.BytesIO(), headers, rows)


def test_past_a_limit_the_refusal_names_it(tmp_path):
    expected = {}
    for place, (content, words) in enumerate(past_the_limits()):
        (tmp_path / str(place)).write_bytes(content)
        expected[tmp_path / str(place)] = words
    for start, limit in (b"code", limits.FILE_BYTES), (b"\xd0\xcf\x11\xe0", limits.XLS_BYTES):
        (path := tmp_path / str(limit)).write_bytes(start)
        os.truncate(path, limit + 1)
        expected[path] = f"{limit:,} bytes"
    answers = zip(imported_under_the_caps(tmp_path, expected), expected.values(), strict=True)
    assert [(answer, words) for answer, words in answers if words not in answer] == []
