import io
import json
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.files.exporting import ExportOptions, export_file
from catalog.models import Attribute, Category, PriceList, Requirement
from catalog.problems import HubError
from tests.builders import attribute, every_attribute_type, full_document, put, stored
from tests.catalog.files.making import catalogue, counts, csv_rows, dump, empty_the_hub, take

every_format = pytest.mark.parametrize("format", ["csv", "xlsx", "jsonl"])
tables = pytest.mark.parametrize("format", ["csv", "xlsx"])


@pytest.fixture
def rioja():
    every_attribute_type()
    put(full_document())


def sheet_of(content):
    return openpyxl.load_workbook(io.BytesIO(content)).active


def assert_survives(format):
    """In the same hub and in an empty one."""
    before, exported = catalogue(), dump(format)
    assert counts(take(exported)) == (0, 0, len(before), 0)
    empty_the_hub()
    Attribute.objects.all().delete()
    take(exported)
    assert catalogue() == before


@every_format
def test_an_article_with_every_section_survives(rioja, format):
    assert_survives(format)


@every_format
def test_it_survives_in_a_hub_that_has_only_the_attributes(rioja, format):
    exported = dump(format)
    empty_the_hub()
    report = take(exported, mode="replace")
    assert (stored("RIO-075"), report.warnings, report.unread_columns) == (full_document(), [], [])


@tables
def test_text_that_looks_like_something_else_survives(format):
    texts = [
        "=1+1",
        "+49 mix",
        "@home",
        "-20% pack",
        "'=x",
        "''=x",
        "'007",
        "'t Hoekje",
        "<clear>",
        "#N/A",
        '="1"',
        "<r>x</r>",
        "_x0041_",
        "1,5E+12",
        "a\x0bb",
        "a|b, c",
        '["a"]',
        "007",
    ]
    put(
        *(
            {
                "code": text.replace("\x0b", ""),
                "name": text,
                "supplier_code": text,
                "labels": [text.replace("\x0b", "")],
                "metadata": {"a.b [c]": text},
            }
            for text in texts
        )
    )
    assert_survives(format)


@tables
@pytest.mark.parametrize("text", ["1.50", "1,5", "yes", "25/04/2026", "12 %", "1.125", "13.5"])
def test_a_text_attribute_that_looks_typed_survives(format, text):
    put({"code": "A", "name": "Oil", "attributes": {"Size": text, "size": "L"}})
    assert_survives(format)


@tables
def test_any_number_of_tiers_and_periods_survives(format):
    def rates(day):
        return [
            {"price_list": "default", "price": "1.125"},
            {"price_list": "default", "valid_from": "2020-01-01", "price": "2"},
            {"price_list": "default", "valid_from": f"{2100 + day}-01-01", "price": "3"},
            {"price_list": "trade", "min_quantity": "0.5", "valid_to": "2030-01-01", "price": "4"},
        ]

    put(*({"code": f"A{day}", "name": "Oil", "rates": rates(day)} for day in range(60)))
    assert len(csv_rows(dump())[0]) < 40
    assert_survives(format)


@tables
def test_variants_and_the_currency_of_a_list_survive(format):
    PriceList.objects.create(code="us", currency="USD")
    put(
        {"code": "T", "name": "Shirt", "variant_axes": ["size"]},
        {
            "code": "A",
            "parent": "T",
            "attributes": {"size": "S"},
            "rates": [{"price_list": "us", "price": "9"}],
        },
    )
    exported = dump(format)
    empty_the_hub()
    PriceList.objects.all().delete()
    assert (take(exported).created, PriceList.objects.get().currency) == (2, "USD")


texts = st.text(
    st.characters(exclude_categories=["Cs", "Cn"], exclude_characters="\x00")
    | st.sampled_from("'=\"<,|-0"),
    min_size=1,
    max_size=8,
).filter(str.strip)
numbers = st.decimals("0.000001", 10**8, places=6).map(str)


@tables
@settings(max_examples=10)
@given(st.lists(st.tuples(texts, texts, numbers, numbers), min_size=1, max_size=6))
def test_any_text_and_any_number_survive(format, rows):
    put(
        *(
            {
                "code": f"A{place}",
                "name": name,
                "brand": text,
                "attributes": {"note": text},
                "net_weight_kg": weight,
                "rates": [{"price_list": "default", "price": price}],
            }
            for place, (name, text, weight, price) in enumerate(rows)
        )
    )
    assert_survives(format)
    empty_the_hub()


def test_a_small_weight_has_no_exponent():
    put({"code": "A", "name": "Pin", "net_weight_kg": "0.000075"})
    assert csv_rows(dump()) == [
        ["code", "name", "status", "net_weight_kg"],
        ["A", "Pin", "active", "0.000075"],
    ]
    cell = sheet_of(dump("xlsx"))["D2"]
    assert (cell.value, cell.number_format) == (0.000075, "0.000000")


@pytest.mark.parametrize("name", ["=1+1", "+49 mix", "@home", "-20% pack"])
def test_a_formula_stays_text(name):
    put({"code": "A", "name": name})
    cell = sheet_of(dump("xlsx"))["B2"]
    assert (csv_rows(dump())[1][1], cell.value, cell.data_type) == (f"'{name}", name, "s")


def test_a_workbook_has_typed_cells_and_a_frozen_header(rioja):
    columns = ["supplier_code", "rates.default.price", "attributes.bottled", "orderable"]
    sheet = sheet_of(dump("xlsx", columns=columns))
    assert [cell.value for cell in sheet[2]] == [
        "RIO-075",
        "00417",
        6.9,
        datetime.fromisoformat("2025-03-01"),
        True,
    ]
    assert (sheet["B2"].number_format, sheet.freeze_panes) == ("@", "B2")


def test_columns_and_sections_can_be_chosen(rioja):
    assert csv_rows(
        dump(columns=["Name.ES", "category.web", "content", "attributes.serve_at", "lca.uuid"])
    ) == [
        [
            "code",
            "name.es",
            "category.web",
            "content.quantity",
            "content.unit",
            "attributes.serve_at.from",
            "attributes.serve_at.to",
            "lca.uuid",
        ],
        [
            "RIO-075",
            "Rioja Crianza 75 cl",
            "gifts | spain",
            "750",
            "ml",
            "14",
            "16.5",
            "0b6f0c1e-5a57-4c0e-9d57-1f2a3b4c5d6e",
        ],
    ]
    assert json.loads(dump("jsonl", columns=["name.es", "rates.default.case.price"])) == {
        "code": "RIO-075",
        "name": {"es": "Rioja Crianza 75 cl"},
        "rates": [
            {"price_list": "default", "unit": "case", "valid_from": "2026-01-01", "price": "39.6"}
        ],
    }


@pytest.mark.parametrize("choice", ["colour", "pack", "rates.price", "attachments.picture"])
def test_a_column_that_cannot_be_exported_is_refused(choice):
    with pytest.raises(HubError, match=f'"{choice}"'):
        dump(columns=[choice])


def test_a_filter_selects_the_articles():
    put({"code": "A", "name": "Oil"}, {"code": "B", "name": "Tea", "status": "draft"})
    assert csv_rows(dump(filter={"status": "draft"}))[1:] == [["B", "Tea", "draft"]]


@every_format
@pytest.mark.parametrize(("what", "rows"), [("rates", 5), ("logistics-units", 2)])
def test_rates_and_logistics_units_go_both_ways(rioja, format, what, rows):
    exported = dump(format, what=what)
    assert len(csv_rows(dump(what=what))) == rows + 1
    assert counts(take(exported, what=what)) == (0, 0, 1, 0)
    put(
        {
            "code": "RIO-075",
            "rates": None,
            **({} if what == "rates" else {"logistics_units": None, "ordering": None}),
        }
    )
    take(exported, what=what)
    section = what.replace("-", "_")
    assert stored("RIO-075")[section] == full_document()[section]


def test_a_template_asks_for_what_the_category_needs():
    colour = attribute("colour", "select", "red", "white")
    attribute("voltage", "number")
    take("code,name,category,attributes.vintage\nA,Rioja,Wine > Still,2020\n")
    Requirement.objects.create(category=Category.objects.get(code="wine"), attribute=colour)
    (header,) = csv_rows(dump(template="still"))
    assert (header[:3], header[-2:]) == (
        ["code", "name", "category"],
        ["attributes.colour", "attributes.vintage"],
    )
    sheet = sheet_of(dump("xlsx", template="still"))
    assert [rule.formula1 for rule in sheet.data_validations.dataValidation] == [
        '"Wine > Still"',
        '"red,white"',
    ]
    sheet.append(["B", "Toro", "Wine > Still", *[None] * (len(header) - 5), "red", 2021])
    sheet.parent.save(filled := io.BytesIO())
    assert take(filled.getvalue()).unread_columns == []
    assert (stored("B")["categories"], stored("B")["attributes"]) == (
        {"main": ["still"]},
        {"colour": "red", "vintage": "2021"},
    )


def test_a_failed_export_leaves_the_earlier_file(tmp_path):
    put({"code": "A", "name": "Oil", "description": "x" * 40_000})
    (file := tmp_path / "out.xlsx").write_text("earlier")
    with pytest.raises(HubError, match='"description" of "A" is past the limit of 32,767'):
        export_file(file, ExportOptions(format="xlsx"))
    assert ([each.name for each in tmp_path.iterdir()], file.read_text()) == (
        ["out.xlsx"],
        "earlier",
    )
