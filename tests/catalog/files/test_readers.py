import codecs
import gzip
import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.files.options import Question
from catalog.problems import HubError
from tests.builders import put, stored
from tests.catalog.files.making import (
    catalogue,
    counts,
    load,
    old_workbook,
    open_document,
    prices,
    take,
    web_page,
    with_part,
    workbook,
    zipped,
)

ROWS = [("code", "name", "price"), ("007", "Crème brûlée", 1234.5), ("B2", 'Pipe 12", long', 3)]
CSV = 'code,name,price\n007,Crème brûlée,1234.5\nB2,"Pipe 12"", long",3\n'
TABS = 'code\tname\tprice\n007\tCrème brûlée\t1234.5\nB2\tPipe 12", long\t3\n'
OBJECTS = [{"sku": code, "title": name, "price": price} for code, name, price in ROWS[1:]]
SAME_LIST = {
    "csv": CSV,
    "byte-order mark": codecs.BOM_UTF8 + CSV.encode(),
    "utf-16 with tabs": TABS.encode("utf-16"),
    "utf-16 without a mark": TABS.encode("utf-16-be"),
    "utf-32": CSV.encode("utf-32"),
    "windows-1252": CSV.encode("cp1252"),
    "mac roman": CSV.encode("mac-roman"),
    "declared separator": "sep=;\r\n" + TABS.replace("\t", ";"),
    "tabs": TABS,
    "bars": TABS.replace("\t", "|"),
    "decimal commas": TABS.replace("\t", ";").replace("1234.5", "1.234,50"),
    "carriage returns": CSV.replace("\n", "\r"),
    "capitals": CSV.replace("code,name,price", " CODE ,NAME,Rates.Default.Price"),
    "spaces after commas": CSV.replace(",name,", ", name, ").replace('B2,"', 'B2, "'),
    "single quotes": "'code','name','price'\n'007','Crème brûlée',1234.5\nB2,'Pipe 12\", long',3",
    "backslashes": CSV.replace('""', '\\"'),
    "title": "Our prices, 2026\nSupplier,Example Foods\n\n" + CSV,
    "empty rows and columns": CSV.replace("\n", ",,\n,,,,\n\n"),
    "repeated header": CSV.replace("B2", "code,name,price\nB2"),
    "end-of-file mark": CSV + "\x1a",
    "xlsx": workbook(*ROWS),
    "xls": old_workbook(*ROWS),
    "ods": open_document(*ROWS),
    "html": web_page(*ROWS),
    "json": json.dumps(OBJECTS, indent=2),
    "json in an envelope": json.dumps({"count": 2, "products": OBJECTS}),
    "json lines": "\n".join(map(json.dumps, OBJECTS)),
    "gzip": gzip.compress(CSV.encode()),
    "zip": zipped({"__MACOSX/._list.csv": "x", "prices/list.csv": CSV, "terms.pdf": "%PDF"}),
    "workbook in a zip in gzip": gzip.compress(zipped({"list.xlsx": workbook(*ROWS)})),
}


@pytest.mark.parametrize("form", SAME_LIST)
def test_the_content_decides_how_a_file_is_read(form):
    take(SAME_LIST[form], name="list.csv")
    assert {code: each["name"]["en"] for code, each in catalogue().items()} == {
        "007": "Crème brûlée",
        "B2": 'Pipe 12", long',
    }
    assert prices() == {"007": "1234.5", "B2": "3"}


@pytest.mark.parametrize(
    ("form", "detected"),
    [
        ("title", {"format": "CSV", "encoding": "utf-8", "separator": "comma", "header row": "4"}),
        ("html", {"format": "HTML", "encoding": "utf-8", "sheet": "Table 1", "header row": "1"}),
        (
            "workbook in a zip in gzip",
            {"packed in": "zip in gzip", "format": "XLSX", "sheet": "Sheet1", "header row": "1"},
        ),
    ],
)
def test_the_report_says_what_was_detected(form, detected):
    assert take(SAME_LIST[form], name="list.xls").detected == detected


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Crème brûlée", "windows-1252"),
        ("Crème fraîche", "windows-1252"),
        ("Jamón de Logroño", "windows-1252"),
        ("Pão de São João", "windows-1252"),
        ("Käse, groß, 5 € m²", "windows-1252"),
        ("Smørrebrød på fad", "windows-1252"),
        ("Caffè più forte", "windows-1252"),
        ("Złączka żeńska", "windows-1250"),
        ("Mięso wołowe", "windows-1250"),
        ("Śruba", "windows-1250"),
        ("Černý čaj, příchuť", "windows-1250"),
    ],
)
def test_a_short_legacy_file_gives_the_very_words(name, encoding):
    report = take(f"code;name\nA;{name}\n".encode(encoding))
    assert (stored("A")["name"]["en"], report.detected["encoding"]) == (name, encoding)


def test_an_encoding_that_cannot_be_told_is_asked_for():
    content = "code;name\nA;Fűszer\n".encode("cp1250")
    with pytest.raises(Question, match=r'"Fûszer" in windows-1252 and "Fűszer" in windows-1250'):
        load(content)
    take(content, encoding="cp1250")
    assert stored("A")["name"] == {"en": "Fűszer"}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Чай", "cp1251"), ("Λάδι", "cp1253"), ("绿茶", "gbk"), ("Fındık", "cp1254")],
)
def test_other_scripts_are_not_taken_for_western_letters(name, encoding):
    with pytest.raises(Question, match="encoding"):
        load(f"code;name\nA;{name}\n".encode(encoding))


def test_a_stray_byte_is_named_by_its_line():
    with pytest.raises(Question, match="In line 3 "):
        load("code;name\nA;Crème brûlée\n".encode() + "B;Café\n".encode("cp1252"))


def test_an_accent_far_down_the_file_decides_the_encoding():
    filler = "".join(f"F{number};Filler {'x' * 900}\n" for number in range(300))
    take(f"code;name\n{filler}A;Złączka\n".encode("cp1250"))
    assert stored("A")["name"] == {"en": "Złączka"}


@pytest.mark.parametrize(
    "make",
    [
        workbook,
        old_workbook,
        open_document,
        lambda *rows: "\n".join(";".join(map(str, row)) for row in rows),
    ],
)
def test_rows_are_numbered_as_the_spreadsheet_shows_them(make):
    rows = [
        ["Example Foods"],
        [],
        ["code", "name", "price", "", ""],
        ["A", "Oil"],
        [],
        ["B", "Salt", "free"],
    ]
    report = load(make(*rows))
    assert [(error.row, error.code) for error in report.errors] == [(6, "B")]
    assert (report.created, report.unread_columns) == (1, [])


def test_a_line_break_in_a_cell_is_no_new_row():
    report = load('code,name,price\nA,"Oil\r\nextra",1\nB,Salt,free\n')
    assert (stored("A")["name"], report.errors[0].row) == ({"en": "Oil\nextra"}, 3)


def test_a_header_of_unknown_words_is_found_under_a_letterhead():
    content = "Oy Esimerkki;;\nHinnasto;2026;\n;;\nNumero;Nimi;Hinta\n1;Kahvi;3\n2;Tee;4\n"
    with pytest.raises(HubError, match='The file has "Numero", "Nimi", "Hinta"'):
        load(content)


def test_the_header_row_can_be_given():
    take("code,name\nsku,title\nA,Oil\n", header_row=2)
    assert list(catalogue()) == ["A"]


def test_quotation_marks_inside_a_bare_cell_are_text():
    take('code\tname\nA\t"Best" olives\n')
    assert stored("A")["name"] == {"en": '"Best" olives'}


def test_a_row_with_a_stray_separator_is_refused():
    report = load("code,name,price\nA,Oil,1,5\nB,Salt,2\n")
    assert [(error.row, error.reason) for error in report.errors] == [(2, "too_many_cells")]
    assert prices() == {"B": "2"}


@pytest.mark.parametrize("make", [workbook, old_workbook, open_document])
def test_a_numeric_code_keeps_its_digits(make):
    take(make(["code", "name", "gtin"], [4006381333931, "Pen", 4006381333931]))
    assert stored("4006381333931")["gtin"] == "4006381333931"


@pytest.mark.parametrize("make", [workbook, old_workbook])
def test_number_formats_give_zeros_percentages_and_dates(make):
    header = ["code", "name", "price", "vat", "valid from"]
    take(
        make(
            header,
            [(4551, "000000"), "Pen", (2, "0.00"), (0.055, "0.0%"), (date(2026, 4, 3), "dd/mm/yy")],
        )
    )
    assert stored("004551")["rates"] == [
        {"price_list": "default", "valid_from": "2026-04-03", "price": "2", "vat_percent": "5.5"}
    ]


def test_a_numeric_price_equal_to_the_stored_one_changes_nothing():
    put({"code": "A", "name": "Oil", "rates": [{"price_list": "default", "price": "1803.60"}]})
    exact = with_part(
        workbook(["code", "price"], ["A", 1803.6]),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace("1803.6", "1803.5999999999999"),
    )
    assert counts(take(exact)) == (0, 0, 1, 0)


def test_the_decimal_mark_applies_to_text_cells_only():
    take(
        workbook(
            ["code", "name", "price"], ["A", "a", 12.5], ["B", "b", "13,75"], ["C", "c", 1.125]
        )
    )
    assert prices() == {"A": "12.5", "B": "13.75", "C": "1.125"}


def test_a_code_too_long_for_a_numeric_cell_is_refused():
    report = load(workbook(["code", "name"], [12345678901234567890.0, "Pen"]))
    assert "A spreadsheet has cut the digits off" in report.errors[0].message


def test_a_failed_formula_is_not_taken_as_text():
    report = load("code,name\nA,#N/A\n")
    assert report.errors[0].message == "The cell holds no value but #N/A from a formula. Mend it."


def test_the_only_sheet_with_known_headers_is_chosen():
    content = workbook(Terms=[["Terms"], ["Thirty days net"]], Prices=ROWS, Spare=[])
    assert take(content).detected["sheet"] == "Prices"


@pytest.mark.parametrize("sheet", ["winter", "2"])
def test_among_several_lists_the_sheet_is_asked_for(sheet):
    content = workbook(Summer=ROWS, Winter=[ROWS[0], ("W", "Grog", 2)])
    with pytest.raises(Question, match="Choose one") as asked:
        load(content)
    assert (asked.value.option, asked.value.choices) == ("sheet", ["Summer", "Winter"])
    take(content, sheet=sheet)
    assert prices() == {"W": "2"}


def test_merged_cells_of_a_web_page_stay_in_their_columns():
    take(
        "<table><tr><th>brand<th>code<th>name"
        "<tr><td rowspan=2>Acme<td>A<td>Oil &amp; salt<tr><td>B<td>Tea</table>"
    )
    assert [(each["brand"], each["name"]["en"]) for each in catalogue().values()] == [
        ("Acme", "Oil & salt"),
        ("Acme", "Tea"),
    ]


def test_json_numbers_do_not_pass_through_a_float():
    document = '{"code": 12345678901234567890, "name": "Pin", "net_weight_kg": 0.10000000000000001}'
    report = load(document)
    assert (report.errors[0].code, report.errors[0].field) == (
        "12345678901234567890",
        "net_weight_kg",
    )


def test_a_bad_line_of_json_lines_is_refused_alone():
    report = load(
        '{"code": "A", "name": "Oil"}\n{"code": oops}\n\n{"code": "B", "name": "Tea", "x": 1}\n[]\n'
    )
    assert [error.row for error in report.errors] == [2, 4, 5]
    assert list(catalogue()) == ["A"]


def test_nested_json_is_mapped_by_path():
    content = json.dumps([{"id": 7, "text": {"de": "Öl"}, "offers": [{"net": 1.5}]}])
    take(content, {"id": "code", "text.de": "name.de", "offers[1].net": "rates.default.price"})
    assert (stored("7")["name"], prices()) == ({"de": "Öl"}, {"7": "1.5"})


LONG_CSV = "code,name,price\n" + "".join(f"A{number},Crème,1.50\n" for number in range(1500))
DOCUMENTS = [{"code": f"A{number}", "name": "Oil"} for number in range(1500)]
BROKEN = {
    "csv in a row": LONG_CSV[:-8],
    "csv in quotes": LONG_CSV + 'B,"Oi',
    "csv in a character": LONG_CSV.encode()[:-9],
    "utf-16": LONG_CSV.encode("utf-16")[:-1],
    "gzip": gzip.compress(LONG_CSV.encode())[:-20],
    "zip": zipped({"a.csv": LONG_CSV})[:-40],
    "xlsx": workbook(*ROWS)[:-100],
    "xlsx sheet": with_part(workbook(*ROWS), "xl/worksheets/sheet1.xml", lambda xml: xml[:-150]),
    "xls": old_workbook(*ROWS)[:-2500],
    "ods": with_part(open_document(*ROWS), "content.xml", lambda xml: xml[:-50]),
    "html": web_page(*ROWS)[:-25],
    "json": json.dumps(DOCUMENTS)[:-1],
    "json lines": "\n".join(map(json.dumps, DOCUMENTS))[:-3],
}


@pytest.mark.parametrize("form", BROKEN)
def test_a_cut_off_file_is_refused_before_anything_is_written(form):
    with pytest.raises(HubError, match="cut off"):
        load(BROKEN[form])
    assert catalogue() == {}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n\n", "has no rows"),
        (b'// export\n[{"code": "A"}]', "Remove its first line"),
        (b"%PDF-1.7", "is a PDF document"),
        (bytes(range(256)) * 9, "is neither text nor a workbook"),
        (b"<?xml version='1.0'?><list/>", "is XML of an unknown kind"),
        (b"<!doctype html><html><body>Log in</body></html>", "HTML page with no table"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "is a Word document"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), 'holds "a.csv", "b.csv"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_list_is_named_for_what_it_is(content, message):
    with pytest.raises(HubError, match=message):
        load(content)


def test_entities_in_a_workbook_are_not_expanded():
    declaration = '<!DOCTYPE sst [<!ENTITY a "aaaa">]><sst'
    content = with_part(
        workbook(*ROWS), "xl/sharedStrings.xml", lambda xml: xml.replace("<sst", declaration)
    )
    with pytest.raises(HubError, match="declares XML entities"):
        load(content)


def outcome(content):
    """A report or a clear refusal. Any other error fails the test."""
    try:
        return json.dumps(load(content, dry_run=True).as_json())
    except HubError as error:
        return str(error)


@pytest.mark.parametrize(
    "start",
    [
        b"",
        b"code,name,pack,price\n",
        b'{"code":',
        b"[{",
        b"<table>",
        b"\xff\xfe",
        b"PK\x03\x04",
        b"\x1f\x8b",
        b"\xd0\xcf\x11\xe0",
    ],
)
@given(noise=st.binary(max_size=60) | st.text(max_size=30).map(str.encode))
def test_arbitrary_bytes_give_a_report_or_a_refusal(start, noise):
    assert outcome(start + noise)


@pytest.mark.parametrize("form", ["csv", "xls", "html", "json", "zip"])
@given(place=st.floats(0, 1), noise=st.binary(min_size=1, max_size=4))
def test_a_damaged_file_gives_a_report_or_a_refusal(form, place, noise):
    content = SAME_LIST[form]
    content = content.encode() if isinstance(content, str) else content
    at = int(place * len(content))
    assert outcome(content[:at] + noise + content[at + len(noise) :])


@pytest.mark.parametrize(
    ("form", "part"),
    [("xlsx", "xl/worksheets/sheet1.xml"), ("xlsx", "xl/workbook.xml"), ("ods", "content.xml")],
)
@given(place=st.floats(0, 1), noise=st.text('-19eA"<>', min_size=1, max_size=3))
def test_a_damaged_part_of_a_workbook_gives_a_report_or_a_refusal(form, part, place, noise):
    def damage(xml):
        at = int(place * len(xml))
        return xml[:at] + noise + xml[at + 1 :]

    assert outcome(with_part(SAME_LIST[form], part, damage))
