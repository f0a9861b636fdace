"""The project's own lists give the same catalogue, however they are saved."""

import csv
import io
import re
from datetime import date
from pathlib import Path

import pytest

from tests.catalog.files.making import catalogue, counts, csv_rows, take, workbook

GROCER = (Path(__file__).parent / "lists" / "grocer.csv").read_bytes()


def saved(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def rewritten(rows, pattern, change):
    def cell(text):
        return change(text) if re.fullmatch(pattern, text) else text

    return [rows[0], *([cell(text) for text in row] for row in rows[1:])]


def dated(rows, spelling):
    return rewritten(rows, r"\d{4}-\d\d-\d\d", lambda day: f"{date.fromisoformat(day):{spelling}}")


def with_commas(rows):
    return rewritten(rows, r"(\d+ x )?\d+\.\d+( \w+)?", lambda text: text.replace(".", ","))


WAYS = {
    "utf-8 with a mark": lambda rows: saved(rows, "utf-8-sig"),
    "utf-16 with tabs": lambda rows: saved(rows, "utf-16", delimiter="\t"),
    "windows-1252": lambda rows: saved(rows, "cp1252"),
    "semicolons and decimal commas": lambda rows: saved(with_commas(rows), delimiter=";"),
    "bars, all quoted": lambda rows: saved(rows, delimiter="|", quoting=csv.QUOTE_ALL),
    "line feeds": lambda rows: saved(rows, lineterminator="\n"),
    "carriage returns": lambda rows: saved(rows, lineterminator="\r"),
    "headers in capitals": lambda rows: saved([[each.upper() for each in rows[0]], *rows[1:]]),
    "keywords in capitals": lambda rows: saved(
        rewritten(rows, r"yes|no|true|false|active|\d+ x .*", str.upper)
    ),
    "day first": lambda rows: saved(dated(rows, "%d.%m.%Y")),
    "month first": lambda rows: saved(dated(rows, "%m/%d/%Y")),
    "year first": lambda rows: saved(dated(rows, "%Y/%m/%d")),
    "month by name": lambda rows: saved(dated(rows, "%d %b %Y")),
    "empty rows": lambda rows: saved(each for row in rows for each in ([], ["", ""], row)),
    "short rows": lambda rows: re.sub(b",+\r", b"\r", saved(rows)),
    "trailing columns": lambda rows: saved([*row, "", ""] for row in rows),
    "under a title": lambda rows: saved([["Price list"], ["Supplier", "Grocer"], [], *rows]),
    "a workbook of text": lambda rows: workbook(["Price list"], [], *rows),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_suppliers_list_gives_the_same_catalogue(way):
    take(WAYS[way](csv_rows(GROCER)))
    assert catalogue()["A-102"] == {
        "code": "A-102",
        "status": "active",
        "name": {"en": "Rioja, crianza"},
        "brand": "Viña Lejana",
        "gtin": "2000000000015",
        "content": {"quantity": "0.75", "unit": "l"},
        "net_weight_kg": "0.745",
        "categories": {"main": ["red"]},
        "attributes": {"alcohol": "13.5", "bottled": "2025-03-04", "organic": False},
        "logistics_units": [{"code": "case", "quantity": "6"}],
        "rates": [
            {
                "price_list": "default",
                "valid_from": "2026-04-25",
                "price": "1234.5",
                "vat_percent": "21",
            }
        ],
    }
    assert counts(take(GROCER, mode="replace")) == (0, 0, 4, 0)
