"""Short ways to make files, and to import and export them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from catalog.files.exporting import ExportOptions, export_file
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Changeset
from catalog.reading import document_batches
from catalog.writing import Origin, Source
from catalog.writing.undo import undo

ORIGIN = Origin(Source.IMPORT, "tests")


def load(content, mapping=None, *, name="list.csv", refused=None, refused_format="", **options):
    """Import text or bytes, and return the report. `mapping` is a dict or a list of pairs."""
    data = content.encode() if isinstance(content, str) else content
    pairs = list(mapping.items() if isinstance(mapping, dict) else mapping or ())
    extra = {"refused": refused, "refused_format": refused_format} if refused else {}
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


def old_workbook(*rows):
    """As `workbook`, in the XLS format."""
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value, pattern = cell if isinstance(cell, tuple) else (cell, "General")
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=pattern))
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_part(archive, name, change):
    """A copy of a zip archive in which `change` has rewritten one member's text."""
    with zipfile.ZipFile(io.BytesIO(archive)) as source:
        members = {each: source.read(each) for each in source.namelist()}
    return zipped(members | {name: change(members[name].decode())})


def open_document(*rows, extra=""):
    """An ODS file. `extra` is XML to follow the rows."""

    def cell(value):
        if isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}{padding}</table:table-row>" for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f'<?xml version="1.0"?><office:document-content {spaces}><office:body><office:spreadsheet>'
        f'<table:table table:name="List">{body}{extra}'
        f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def web_page(*rows):
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}" for cell in row) for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


def prices():
    return {
        code: each["rates"][0]["price"] for code, each in catalogue().items() if "rates" in each
    }


def column(target, *cells, **options):
    """Import one article for each cell. Returns the report, and the articles in that order."""
    text = io.StringIO()
    rows = [(f"A{place}", "Article", cell) for place, cell in enumerate(cells)]
    csv.writer(text, delimiter=";").writerows([("code", "name", target), *rows])
    report, articles = load(text.getvalue(), **options), catalogue()
    return report, [articles.get(code) for code, _, _ in rows]
