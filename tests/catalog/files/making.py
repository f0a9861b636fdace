"""Short ways to make files, and to import and export them."""

import csv
import io

import xlsxwriter

from catalog.files.exporting import ExportOptions, export_file
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Changeset
from catalog.reading import document_batches
from catalog.writing import Origin, Source
from catalog.writing.undo import undo

ORIGIN = Origin(Source.IMPORT, "tests")


def load(content, mapping=None, *, name="list.csv", refused=None, **options):
    """Import text or bytes, and return the report. `mapping` is a dict or a list of pairs."""
    data = content.encode() if isinstance(content, str) else content
    pairs = list(mapping.items() if isinstance(mapping, dict) else mapping or ())
    extra = {"refused": refused} if refused else {}
    return import_file(
        io.BytesIO(data), ImportOptions(mapping=pairs, **options), ORIGIN, name=name, **extra
    )


def take(content, mapping=None, **options):
    """As `load`, for a file of which every row must go in."""
    report = load(content, mapping, **options)
    assert report.errors == []
    return report


def dump(format="csv", **options):
    file = io.BytesIO()
    export_file(file, ExportOptions(format=format, **options))
    return file.getvalue()


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def counts(report):
    return report.created, report.updated, report.unchanged, report.failed


def catalogue():
    return {each["code"]: each for batch in document_batches() for each in batch}


def empty_the_hub():
    """Undo everything, which also removes the reference data that came with it."""
    for changeset in list(Changeset.objects.filter(undoes=None, undone_by=None)):
        assert undo(changeset, "tests").errors == []
    assert catalogue() == {}


def workbook(*rows, **sheets):
    """An XLSX file. A cell is a value, or a value and its number format."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, content in (sheets or {"Sheet1": rows}).items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(content):
                for column, cell in enumerate(cells):
                    value, pattern = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": pattern}))
    return file.getvalue()
