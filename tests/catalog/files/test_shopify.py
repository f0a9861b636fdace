import io

import pytest

from catalog.models import Attribute, PriceList
from tests.builders import resolved, stored
from tests.catalog.files.making import catalogue, counts, csv_rows, load, take

OLD = (
    "Handle,Title,Body (HTML),Vendor,Type,Tags,Published,Option1 Name,Option1 Value,Variant SKU,"
    "Variant Grams,Variant Price,Variant Compare At Price,Variant Barcode,Image Src,"
    "Image Position,Image Alt Text,Variant Image"
)
NEW = (
    "URL handle,Title,Description,Vendor,Type,Tags,Published on online store,Option1 name,"
    "Option1 value,SKU,Weight value (grams),Price,Compare-at price,Barcode,Product image URL,"
    "Image position,Image alt text,Variant image URL"
)
ROWS = [
    'sock,Sock,<p>Wool</p>,Knit,Socks,"warm, sale",TRUE,Size,M,,80,9.50,12.00,\'2000000000015,'
    "https://shop.test/b.jpg,2,,",
    "sock,,,,,,,,M+,,85,9.90,0.00,,https://shop.test/a.jpg,1,A pair,https://shop.test/b.jpg",
    "sock,,,,,,,,,,,,,,https://shop.test/c.jpg,3,,",
    "yarn,Yarn,,Knit,,,false,Title,Default Title,Y-1,50,4,,,,,,",
]
SHORT = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price"


def lines(*rows):
    return "\n".join(rows)


@pytest.mark.parametrize("header", [OLD, NEW])
def test_products_variants_and_pictures(header):
    report = take(lines(header, *ROWS))
    assert (report.detected["system"], report.not_kept) == ("Shopify", [])
    assert catalogue() == {
        "sock": {
            "code": "sock",
            "status": "active",
            "variant_axes": ["size"],
            "name": {"en": "Sock"},
            "description": {"en": "<p>Wool</p>"},
            "brand": "Knit",
            "labels": ["sale", "warm"],
            "categories": {"main": ["socks"]},
            "seo": {"url": {"en": "sock"}},
            "attachments": [
                {
                    "type": "main_picture",
                    "url": "https://shop.test/a.jpg",
                    "title": {"en": "A pair"},
                },
                {"type": "picture", "url": "https://shop.test/b.jpg"},
                {"type": "picture", "url": "https://shop.test/c.jpg"},
            ],
        },
        "sock_m": {
            "code": "sock_m",
            "status": "active",
            "parent": "sock",
            "gtin": "2000000000015",
            "net_weight_kg": "0.08",
            "attributes": {"size": "M"},
            "rates": [{"price_list": "default", "price": "9.5", "recommended_price": "12"}],
        },
        "sock_m-590476": {
            "code": "sock_m-590476",
            "status": "active",
            "parent": "sock",
            "net_weight_kg": "0.085",
            "attributes": {"size": "M+"},
            "rates": [{"price_list": "default", "price": "9.9"}],
            "attachments": [{"type": "main_picture", "url": "https://shop.test/b.jpg"}],
        },
        "Y-1": {
            "code": "Y-1",
            "status": "draft",
            "name": {"en": "Yarn"},
            "brand": "Knit",
            "net_weight_kg": "0.05",
            "rates": [{"price_list": "default", "price": "4"}],
            "seo": {"url": {"en": "yarn"}},
        },
    }


def test_the_picture_of_an_only_variant_is_the_products():
    take(lines(OLD, ROWS[3] + "https://shop.test/y.jpg"))
    assert stored("Y-1")["attachments"] == [
        {"type": "main_picture", "url": "https://shop.test/y.jpg"}
    ]


def test_codes_do_not_depend_on_the_order_of_the_rows():
    take(lines(OLD, *ROWS))
    assert counts(take(lines(OLD, ROWS[2], ROWS[1], ROWS[3], ROWS[0]))) == (0, 0, 4, 0)


def test_a_shared_sku_is_nobodys_code():
    report = take(
        lines(SHORT, "cap,Cap,Size,S,X,1", "cap,,,L,cap,2", "hat,Hat,Title,Default Title,X,3")
    )
    assert {code: each.get("metadata") for code, each in catalogue().items()} == {
        "cap": None,
        "cap_s": {"sku": "X"},
        "cap_l": {"sku": "cap"},
        "hat": {"sku": "X"},
    }
    assert [each.reason for each in report.warnings] == ["shared_sku"] * 3


def test_a_long_code_is_cut_to_fit_and_stays_unique():
    take(lines(SHORT, f"{'h' * 255},Cap,Size,S,,1", f"{'h' * 255},,,L,,2"))
    assert sorted(map(len, catalogue())) == [255, 256, 256]


def test_the_newer_columns():
    report = take(
        "Title,URL handle,Product category,Published on online store,Status,SKU,Variant Barcodes,"
        "Price,Cost per item,Unit price total measure,Unit price total measure unit,"
        "Packed product length,Packed product dimension unit,Inventory quantity,"
        "Scent (product.metafields.shopify.scent),Burn hours (product.metafields.custom.burn),"
        "Google Shopping / Manufacturer part number (MPN)\n"
        "Tall Candle,,Home > Candles,TRUE,Archived,,ean:2000000000015; upc:200000000004,"
        "8,3.10,250,g,4,in,17,pine; cedar,40,TC-9\n"
    )
    assert stored("tall-candle") == {
        "code": "tall-candle",
        "status": "inactive",
        "name": {"en": "Tall Candle"},
        "gtin": "2000000000015",
        "content": {"quantity": "250", "unit": "g"},
        "length_mm": "101.6",
        "manufacturer_code": "TC-9",
        "categories": {"shopify": ["candles"]},
        "attributes": {"burn": "40", "shopify_scent": ["cedar", "pine"]},
        "rates": [{"price_list": "default", "price": "8", "cost": "3.1"}],
        "metadata": {"other_barcodes": "200000000004"},
    }
    burn = Attribute.objects.get(code="burn")
    assert (burn.type, burn.name) == ("number", {"en": "Burn hours"})
    assert report.not_kept == ["Published on online store", "Inventory quantity"]


def test_a_markets_prices_wait_for_its_currency():
    content = lines(
        f"{SHORT},Price / United Kingdom,Compare At Price / United Kingdom,Price / Japan",
        "cap,Cap,Title,Default Title,,10,9,11,",
    )
    report = take(content)
    assert report.not_kept == ["Price / United Kingdom", "Compare At Price / United Kingdom"]
    assert [(each.field, each.reason) for each in report.warnings] == [
        ("rates.united-kingdom", "currency")
    ]
    assert take(content, constants={"rates.united-kingdom.currency": "GBP"}).not_kept == []
    assert PriceList.objects.get(code="united-kingdom").currency == "GBP"
    assert stored("cap")["rates"][1] == {
        "price_list": "united-kingdom",
        "price": "9",
        "recommended_price": "11",
    }
    again = take(content)
    assert (counts(again), again.warnings) == ((0, 0, 1, 0), [])


@pytest.mark.parametrize(("price", "row"), [("9.50", "2"), ("9.90", "3")])
def test_a_refused_variant_can_be_mended_without_harm_to_its_product(price, row):
    report = load(lines(OLD, *ROWS).replace(price, "soon"), refused=(refused := io.BytesIO()))
    assert counts(report) == (3, 0, 0, 1)
    (_, line) = csv_rows(refused.getvalue())
    assert line[0].startswith(f'Row {row}. Column "Variant Price": "soon" is not a number.')
    assert counts(take(refused.getvalue().replace(b",soon,", f",{price},".encode()))) == (
        1,
        0,
        1,
        0,
    )
    assert counts(take(lines(OLD, *ROWS))) == (0, 0, 4, 0)


def test_a_refused_product_takes_all_its_rows_along():
    load(lines(OLD, *ROWS).replace("TRUE", "maybe"), refused=(refused := io.BytesIO()))
    assert (list(catalogue()), len(csv_rows(refused.getvalue()))) == (["Y-1"], 4)
    take(refused.getvalue().replace(b",maybe,", b",TRUE,"))
    assert len(resolved("sock_m")["attachments"]) == 3


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a,Cap,Size,S,,1", "a,Hat,Size,L,,1"], "Rows 2 and 3 have the same handle and different"),
        (["a,Cap,,S,,1"], 'The option value "S" has no name. Fill in Option1 Name.'),
        (["a,Cap,Size,S,,1", "a,,,S,,2"], "Rows 2 and 3 have the same code"),
        (["a,Cap,Size,S,A,1", "a,,,S,B,1"], 'The variant "A" has the same size.'),
        (["a,Cap,Size,S,4.00638E+12,1"], "A spreadsheet has cut the digits off"),
        ([",,,,,1"], "The code is missing."),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(rows, message):
    assert message in load(lines(SHORT, *rows)).errors[0].message


def test_a_list_of_door_handles_is_not_taken_for_an_export():
    assert "system" not in take("SKU,Title,Handle,Price\nD1,Door,Brass,90\n").detected
