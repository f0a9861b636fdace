"""Lists as suppliers lay them out."""

import io
import json

import pytest
import xlwt

from catalog.files.inspecting import inspect_file
from catalog.problems import HubError
from tests.builders import put, stored
from tests.catalog.files.making import (
    catalogue,
    column,
    counts,
    load,
    old_workbook,
    open_document,
    prices,
    take,
    with_part,
    workbook,
)

SHEET = "xl/worksheets/sheet1.xml"


def names():
    return {code: each["name"]["en"] for code, each in catalogue().items()}


@pytest.mark.parametrize("make", [workbook, old_workbook])
@pytest.mark.parametrize("pattern", ["[$$-409]#,##0.00", '"$"0.00;[Red]-"$"0.00', "0.00\\ [$USD]"])
def test_the_currency_of_a_cells_format_must_fit_the_price_list(make, pattern):
    euros = "#,##0.00\\ [$€-407]"
    rows = [["A", "Oil", (5, euros)], ["B", "Tea", (5, pattern)], ["C", "Salt", 5]]
    report = load(make(["code", "name", "price"], *rows))
    assert prices() == {"A": "5", "C": "5"}
    assert 'is in USD, but the price list "default" is in EUR' in report.errors[0].message


def test_an_open_documents_currency_is_checked():
    content = with_part(
        open_document(["code", "name", "price"], ["A", "Oil", 5]),
        "content.xml",
        lambda xml: xml.replace('"float"', '"currency" office:currency="GBP"'),
    )
    assert "is in GBP" in load(content).errors[0].message


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_refused_row_keeps_the_currency_of_its_format(format):
    file = io.BytesIO()
    content = workbook(["code", "name", "price"], ["A", "Oil", (5, '"£"0.00')])
    load(content, refused=file, refused_format=format)
    assert "is in GBP" in load(file.getvalue()).errors[0].message


def test_the_unit_of_a_cells_format_is_the_numbers_unit():
    header = ["code", "name", "net_weight_kg", "content", "length_mm"]
    take(workbook(header, [(7, '"No. "0'), "Oil", (250, '0 "g"'), (75, "0\\ \\c\\l"), (9, '0"*"')]))
    article = stored("7")
    assert (article["net_weight_kg"], article["length_mm"]) == ("0.25", "9")
    assert article["content"] == {"quantity": "75", "unit": "cl"}


MERGED = [["code", "name", "price"], ["A", "Oil", 5], ["B", "Tea"], ["C", "Salt"]]


def merged_workbook():
    merge = '</sheetData><mergeCells><mergeCell ref="C2:C3"/></mergeCells>'
    return with_part(workbook(*MERGED), SHEET, lambda xml: xml.replace("</sheetData>", merge))


def merged_old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("List")
    for row, cells in enumerate(MERGED):
        for place, cell in enumerate(cells):
            sheet.write_merge(row, row + (cell == 5), place, place, cell)
    book.save(file)
    return file.getvalue()


def merged_open_document():
    return with_part(
        open_document(*MERGED),
        "content.xml",
        lambda xml: xml.replace('"float"', '"float" table:number-rows-spanned="2"'),
    )


@pytest.mark.parametrize("make", [merged_workbook, merged_old_workbook, merged_open_document])
def test_a_cell_merged_over_rows_belongs_to_each(make):
    take(make())
    assert prices() == {"A": "5", "B": "5"}


@pytest.mark.parametrize(
    "top",
    [
        "code,name,note\n----,-----,---\n",
        "code,name,note\ncode,name,(if any)\n",
        "Article,,Price\nCode,Name,Net\n",
    ],
)
def test_a_header_may_take_two_rows(top):
    take(f"{top}A,Oil,5\nB,Tea,3\n")
    assert names() == {"A": "Oil", "B": "Tea"}


def test_a_file_without_a_header_is_mapped_by_letters():
    mapping = {"Column A": "code", "Column B": "name"}
    take("1;Oil\n2;Tea\n", mapping, header_row=0, save_profile="bare")
    take("3;Salt\n", profile="bare")
    assert names() == {"1": "Oil", "2": "Tea", "3": "Salt"}


@pytest.mark.parametrize(
    "content",
    [
        '"code,name"\n\n"A,""Oil, mild"""\n"B,"\n',
        workbook(["code;name"], [], ["A;Oil, mild"], ["B;"]),
    ],
    ids=["csv", "xlsx"],
)
def test_lines_that_a_spreadsheet_put_in_one_column_are_split(content):
    report = load(content)
    assert (names(), report.errors[0].row) == ({"A": "Oil, mild"}, 4)


def test_lines_that_a_spreadsheet_split_at_the_decimal_comma_are_refused():
    with pytest.raises(HubError, match="row 2 is split in the wrong places"):
        load(workbook(["code;name;price"], ["A;Oil;5", 5]))


def test_text_that_was_saved_in_the_wrong_encoding_is_pointed_out():
    (warning,) = take("code,name\nA,Ângelo\nB,CrÃ¨me\n").warnings
    assert '"CrÃ¨me" where it may mean "Crème"' in warning.message


@pytest.mark.parametrize("target", ["price", "gtin", "pack", "net_weight_kg"])
def test_a_dash_or_a_null_is_not_known(target):
    report, articles = column(target, "-", "–", "NULL")
    assert [sorted(each) for each in articles] == [["code", "name", "status"]] * 3
    assert [each.reason for each in report.warnings] == ["not_known"] * 3


def test_a_dash_is_no_answer_to_a_question():
    assert column("status", "-")[0].failed == 1


def test_a_description_is_the_name_where_no_other_column_is():
    content = "Código;Descripción\nA;Aceite\nB;Té\n"
    assert counts(take(content)) == (2, 0, 0, 0)
    assert counts(take(content)) == (0, 0, 2, 0)
    take("Código;Descripción\nA;De olivas picual.\n")
    assert (names()["A"], stored("A")["description"]) == ("Aceite", {"en": "De olivas picual."})


def test_the_header_description_keeps_its_meaning_and_the_name_is_suggested():
    content = b"code,Description\nA,Oil\n"
    report = load(content)
    assert (report.failed, report.warnings[0].reason) == (1, "no_name_column")
    assert inspect_file(io.BytesIO(content)).mapping == [("code", "code"), ("Description", "name")]


def test_a_column_that_may_hold_list_prices_makes_no_price_lists():
    assert take("Codice;Nome;Prezzo;Listino\nA;Olio;1,20;2,50\n").unread_columns == ["Listino"]
    assert stored("A")["rates"] == [{"price_list": "default", "price": "1.2"}]


def test_a_price_for_a_hundred_is_not_taken_for_one():
    take("Art.-Nr.;Bezeichnung 1;Listenpreis;Preiseinheit\nA;Schraube;12,50;100\n")
    assert stored("A")["rates"] == [
        {"price_list": "default", "price": "12.5", "price_quantity": "100"}
    ]


def test_a_new_name_in_another_letter_case_is_the_same_one():
    take("Item #,name,supplier,tags\nA,Oil,Acme,New\nB,Tea,ACME,new\n")
    assert (stored("B")["supplier"], stored("B")["labels"]) == ("Acme", ["New"])


def test_arrows_separate_a_categorys_levels():
    _, articles = column("category", "Wine > Red", "Wine -> Red", "Wine » Red")
    assert [each["categories"] for each in articles] == [{"main": ["red"]}] * 3


def test_flat_json_with_a_code_is_read_by_its_keys():
    report = take(json.dumps([{"code": "A", "name": "Oil", "price": 5, "stock": 2}]))
    assert (prices(), report.unread_columns) == ({"A": "5"}, ["stock"])


def test_a_blank_cell_can_be_given_a_meaning():
    _, articles = column("orderable", "x", "", replacements={"orderable": {"": "no"}})
    assert [each["orderable"] for each in articles] == [True, False]


def test_a_replacement_for_no_column_is_pointed_out():
    (warning,) = take("code,name\nA,Oil\n", replacements={"nme": {"Oil": "Tea"}}).warnings
    assert warning.message == 'No column "nme" is read, so its replacements do nothing.'


@pytest.mark.parametrize(("known", "code"), [("00101", "101"), ("101", "101.0"), ("AB1", "ab1")])
def test_the_preview_points_out_a_new_code_that_looks_like_a_known_one(known, code):
    put({"code": known, "name": "Oil"})
    (warning,) = take(f"code,name\n{code},Oil\n102,Tea\n", dry_run=True).warnings
    assert (warning.row, warning.code) == (2, code)
    assert f'but "{known}" exists' in warning.message


def test_a_header_that_comes_again_in_capitals_is_no_article():
    take("code,name\nA,Oil\nCODE,NAME\nname,Tea\n")
    assert names() == {"A": "Oil", "name": "Tea"}


def test_a_second_table_with_its_columns_swapped_is_refused():
    with pytest.raises(HubError, match="Row 4 starts another table"):
        load("code,name,price,cost\nA,Oil,2,1\n\ncode,name,cost,price\nB,Tea,1,2\n")
    assert catalogue() == {}


def test_pictures_come_from_several_columns_or_else_from_a_constant():
    a, b, c = (f"https://example.com/{name}.jpg" for name in "abc")
    content = f"code,name,Image 1,Image 2\nA,Oil,{b},{a}\nB,Tea,,\n"
    take(content, constants={"attachments.picture": c})
    assert [[each["url"] for each in stored(code)["attachments"]] for code in "AB"] == [[b, a], [c]]


def test_a_word_that_starts_like_a_language_is_none():
    report = take("code,Name DE,Name (pt-BR),Name Def\nA,Öl,Óleo,x\n")
    assert (stored("A")["name"], report.unread_columns) == (
        {"de": "Öl", "pt-BR": "Óleo"},
        ["Name Def"],
    )
