import json

import pytest

from tests.builders import stored
from tests.catalog.files.making import column, open_document, take, with_part, workbook
from tests.catalog.files.standards.making import bmecat, price, priced, product, tags

LATE = "2090-05-31T22:00:00Z"
HEADERS = ["Item No", "Title", "Net price", "Start date"]


@pytest.fixture(autouse=True)
def warsaw(settings):
    settings.TIME_ZONE = "Europe/Warsaw"


def as_xlsx():
    content = workbook(HEADERS, ["A", "Lamp", 9, 77])
    return with_part(
        content,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace("><v>77<", f' t="d"><v>{LATE}<'),
    )


def as_ods():
    typed = f'"date" office:date-value="{LATE}"'
    content = open_document(HEADERS, ["A", "Lamp", 9, 77])
    return with_part(
        content, "content.xml", lambda xml: xml.replace('"float" office:value="77"', typed)
    )


def as_bmecat_1_2():
    start = tags(DATE="2090-05-31", TIME="22:00:00", TIMEZONE="Z")
    return bmecat(
        product("A", priced(f'<DATETIME type="valid_start_date">{start}</DATETIME>', price(9)))
    )


@pytest.mark.parametrize(
    "content",
    [
        f"{','.join(HEADERS)}\nA,Lamp,9,{LATE}\n",
        json.dumps([dict(zip(HEADERS, ["A", "Lamp", 9, LATE], strict=True))]),
        as_xlsx(),
        as_ods(),
        bmecat(product("A", priced(price(9), VALID_START_DATE=LATE))),
        as_bmecat_1_2(),
        f"Type,SKU,Name,Regular price,Sale price,Date sale price starts\n"
        f"simple,A,Lamp,9,7,{LATE}\n",
    ],
    ids=["csv", "json", "xlsx", "ods", "bmecat", "bmecat 1.2", "woocommerce"],
)
def test_a_price_starts_on_the_day_that_it_is_in_the_hubs_zone(content):
    take(content)
    assert stored("A")["rates"][-1]["valid_from"] == "2090-06-01"


def test_each_way_to_write_a_zone():
    days = {
        "2090-05-31T21:59:59.999Z": "2090-05-31",
        "2090-05-31T23:30:00": "2090-05-31",
        "2090-06-01T05:00:00+09:00": "2090-05-31",
        "2090-05-31 18:30 -0400": "2090-06-01",
        "2090-05-31 23:00:00+00": "2090-06-01",
        "31.05.2090 22:00 UTC": "2090-06-01",
        "31 May 2090 11:00 PM GMT+1": "2090-06-01",
        "31 May 2090 12:30 AM UTC": "2090-05-31",
        "2090-01-31T22:30:00Z": "2090-01-31",
        "9999-12-31T23:59:59Z": "9999-12-31",
    }
    _, articles = column("attributes.launch[date]", *days)
    assert [each["attributes"]["launch"] for each in articles] == list(days.values())
