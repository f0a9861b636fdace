import pytest

from tests.builders import put, stored
from tests.catalog.files.making import counts, take

SITE = "https://example.com/"
SIDE, FRONT = f"{SITE}side.jpg", f"{SITE}front.jpg"
SHEET = {"type": "data_sheet", "url": f"{SITE}vase.pdf"}
WOO = 'Type,SKU,Name,Regular price,Images\nsimple,VASE,Vase,9,"{}"\n'
PLAIN = 'Item No,Title,Photo\nVASE,Vase,"{}"\n'


def vase(first="picture"):
    side = {"type": first, "url": SIDE, "title": {"en": "Side"}}
    put(
        {
            "code": "VASE",
            "name": "Vase",
            "attachments": [side, SHEET, {"type": "picture", "url": FRONT}],
        }
    )
    return stored("VASE")["attachments"]


def addresses():
    return [each["url"].removeprefix(SITE) for each in stored("VASE")["attachments"]]


@pytest.mark.parametrize(
    ("content", "first"),
    [
        (f"Item No,Photo\nVASE,{FRONT}|{SIDE}\n", "picture"),
        (f"Item No,Photo 1,Photo 2\nVASE,{FRONT},{SIDE}\n", "picture"),
        (f"Item No,Photo 10,Photo 2\nVASE,{SIDE},{FRONT}\n", "picture"),
        (f"Item No,Photo\nVASE,{FRONT}\nVASE,{SIDE}\n", "picture"),
        (WOO.format(f"{FRONT}, {SIDE}"), "main_picture"),
        (
            f"Handle,Title,Image Src,Image Position\nVASE,Vase,{SIDE},2\nVASE,,{FRONT},1\n",
            "main_picture",
        ),
    ],
    ids=range(6),
)
def test_pictures_take_the_files_order_and_keep_their_titles(content, first):
    vase(first)
    assert counts(take(content)) == (0, 1, 0, 0)
    assert stored("VASE")["attachments"] == [
        {"type": first, "url": FRONT},
        SHEET,
        {"type": "picture", "url": SIDE, "title": {"en": "Side"}},
    ]
    assert counts(take(content)) == (0, 0, 1, 0)


def test_a_bad_address_costs_only_itself():
    report = take("Item No,Title,Photo\nBW-1,Bowl,bowl_01.png\n")
    assert stored("BW-1") == {"code": "BW-1", "status": "active", "name": {"en": "Bowl"}}
    assert [each.reason for each in report.warnings] == ["no_url"]
    assert "bowl_01.png" in report.warnings[0].message


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.format("vase.png"),
        WOO.format("vase.png"),
        "Item No,attachments.data_sheet\nVASE,C:\\sheets\\vase.pdf\n",
    ],
)
def test_bad_addresses_alone_keep_the_stored_ones(content):
    before = vase()
    assert [each.reason for each in take(content).warnings] == ["no_url"]
    assert stored("VASE")["attachments"] == before


def test_a_shops_first_good_picture_is_the_main_one_and_its_page_outlasts_a_bad_address():
    page = {"type": "product_page", "url": f"{SITE}vase"}
    put({"code": "VASE", "name": "Vase", "attachments": [page]})
    take(
        f"Type,SKU,Name,Regular price,Images,External URL\n"
        f'simple,VASE,Vase,9,"a.png, {SIDE}",soon\n'
    )
    assert stored("VASE")["attachments"] == [page, {"type": "main_picture", "url": SIDE}]


@pytest.mark.parametrize("content", [PLAIN, WOO])
@pytest.mark.parametrize(
    ("cell", "kept", "warnings"),
    [
        ("@w_600,h_400/tray.jpg, @tray2.jpg", ["w_600,h_400/tray.jpg", "tray2.jpg"], 0),
        ("@a.jpg?crop=1,2,@b,c.jpg,", ["a.jpg?crop=1,2", "b,c.jpg"], 0),
        ("@a.jpg, b.jpg, @c.jpg", ["a.jpg", "c.jpg"], 1),
        ("@a.jpg,b.jpg", ["a.jpg"], 1),
        ("@a.jpg,//example.com/b.jpg", ["a.jpg", "b.jpg"], 0),
    ],
)
def test_a_comma_inside_an_address_does_not_cut_it(content, cell, kept, warnings):
    report = take(content.format(cell.replace("@", SITE)))
    assert (addresses(), len(report.warnings)) == (kept, warnings)


def test_a_bar_inside_a_query_does_not_cut_the_address():
    cell = "https://example.com/i?crop=top|left&w=2|https://example.com/j?v=1|k.jpg"
    take(f"Item No,Title,Photo\nBW-9,Bowl,{cell}\n")
    assert [each["url"] for each in stored("BW-9")["attachments"]] == [
        "https://example.com/i?crop=top%7Cleft&w=2",
        "https://example.com/j?v=1",
    ]
