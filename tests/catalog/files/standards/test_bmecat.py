import pytest

from catalog.models import Attribute, Category, Party, PriceList
from catalog.problems import HubError
from catalog.writing.renaming import rename_category
from tests.builders import TESTS, put, resolved, stored
from tests.catalog.files.making import counts, empty_the_hub, load, take
from tests.catalog.files.standards.making import (
    bmecat,
    feature,
    features,
    groups,
    link,
    price,
    priced,
    product,
    settles,
    tags,
)

TREE = groups(("3", "Bolts", "2"), ("1", "All", "0"), ("2", "Steel", "1"), ("4", "Nuts", "2"))


def ordered(**details):
    return tags(PRODUCT_ORDER_DETAILS=tags(**details))


def test_the_real_catalogue_of_ks_tools(samples):
    report = settles((samples / "bmecat12_kstools.xml").read_bytes())
    article = stored("100.1180")
    assert (article["gtin"], article["attributes"]["breite_b"]) == ("4042146228586", "188")
    assert article["rates"] == [{"price_list": "default", "price": "255.97", "vat_percent": "19"}]
    assert article["categories"] == {"ks_tools": ["1001529129", "1001587425"]}
    assert (Category.objects.count(), len(article["relations"])) == (1660, 13)
    assert "pictures and documents with no web address in MIME_ROOT" in report.not_kept


def test_version_1_2_has_its_own_names_for_the_same_things():
    dates = '<DATETIME type="valid_start_date"><DATE>2027-01-01</DATE></DATETIME>'
    amount = tags(PRICE_AMOUNT="4,20", TAX="7", PRICE_FACTOR=",5")
    article = tags(
        SUPPLIER_AID="007",
        ARTICLE_DETAILS=tags(DESCRIPTION_SHORT="Dübel", EAN="2000000000015", MANUFACTURER_AID="D7"),
        ARTICLE_PRICE_DETAILS=dates + tags(ARTICLE_PRICE=amount),
    )
    related = '<ARTICLE_REFERENCE type="followup"><ART_ID_TO>008</ART_ID_TO></ARTICLE_REFERENCE>'
    placed = tags(ARTICLE_TO_CATALOGGROUP_MAP=tags(ART_ID="007", CATALOG_GROUP_ID="3"))
    settles(bmecat(TREE, tags(ARTICLE=article + related * 2), placed, catalog=tags(LANGUAGE="GER")))
    assert stored("007") == {
        "code": "007",
        "status": "active",
        "name": {"de": "Dübel"},
        "gtin": "2000000000015",
        "supplier": "Nordbolt",
        "supplier_code": "007",
        "manufacturer_code": "D7",
        "categories": {"nordbolt": ["3"]},
        "rates": [
            {
                "price_list": "default",
                "valid_from": "2027-01-01",
                "price": "2.1",
                "vat_percent": "7",
            }
        ],
        "relations": [{"type": "successor", "code": "008"}],
    }


def test_texts_keep_their_languages_and_unescaped_markup():
    catalog = '<LANGUAGE>eng</LANGUAGE><LANGUAGE default="true">pol</LANGUAGE>'
    details = (
        '<DESCRIPTION_SHORT lang="eng">Bolt</DESCRIPTION_SHORT>'
        '<DESCRIPTION_LONG lang="fre">A &amp; B<br/><b>fort</b></DESCRIPTION_LONG>'
        + tags(KEYWORD=["M8", "stal"])
    )
    colour = '<FNAME>Kolor</FNAME><FVALUE>szary</FVALUE><FVALUE lang="eng">grey</FVALUE>'
    bolt = product("B1", features(tags(FEATURE=colour)), name="Śruba", details=details)
    settles(bmecat(bolt, catalog=catalog))
    article = stored("B1")
    assert article["name"] == {"en": "Bolt", "pl": "Śruba"}
    assert article["description"] == {"fr": "A &amp; B<br><b>fort</b>"}
    assert article["seo"] == {"keywords": {"pl": "M8, stal"}}
    assert article["attributes"] == {"kolor": {"en": "grey", "pl": "szary"}}


def test_parties_are_found_by_gln_or_created_with_their_valid_details():
    Party.objects.create(code="NB", name="Northern", gln="2000000000015", is_supplier=True)
    own = '<PARTY_ID type="gln">2000000000015</PARTY_ID>' + tags(ADDRESS=tags(NAME="Nordbolt"))
    maker = tags(PARTY_ID="m", ADDRESS=tags(NAME="Forge", CITY="Umeå", EMAIL="none"))
    header = tags(SUPPLIER_IDREF="2000000000015", PARTIES=tags(PARTY=[own, maker]))
    report = take(bmecat(product("B1", details=tags(MANUFACTURER_IDREF="m")), header=header))
    assert (stored("B1")["supplier"], stored("B1")["manufacturer"]) == ("NB", "Forge")
    forge = Party.objects.get(code="Forge")
    assert (forge.city, forge.email, forge.is_manufacturer) == ("Umeå", "", True)
    assert "a company's email that is not valid" in report.not_kept


def test_the_newest_etim_classification_is_kept_with_every_kind_of_value():
    older = features(feature("EF000001", "1"), system="ETIM-8.0", group="EC000001")
    newer = features(
        feature("EF000002", "EV000123"),
        feature("EF000003", "TRUE"),
        feature("EF000004", "1.250", FUNIT="EU570448"),
        feature("EF000005", ["60", "-20"]),
        feature("EF000006", "-", FVALUE_DETAILS="NA"),
        feature("EF000007", "-"),
        feature("EF000008", ["5", "5"]),
        system="ETIM-10.0",
        group="EC000042",
    )
    report = settles(bmecat(product("B1", older, newer)))
    assert stored("B1")["etim"] == {
        "version": "10.0",
        "class": "EC000042",
        "features": {
            "EF000002": "EV000123",
            "EF000003": True,
            "EF000004": "1.25",
            "EF000005": {"from": "-20", "to": "60"},
            "EF000006": "not_applicable",
            "EF000008": {"from": "5", "to": "5"},
        },
    }
    assert "PRODUCT/PRODUCT_FEATURES" in report.not_kept
    take(bmecat(product("B1", older)))
    assert stored("B1")["etim"]["features"] == {"EF000001": "1"}


def test_a_feature_is_typed_by_all_its_values_and_never_mixes_units():
    first = features(
        feature("Length", "40", FUNIT="MMT"),
        feature("Thread", "8", FUNIT="mm"),
        feature("Coated", "yes"),
        feature("Tariff", "0731815"),
    )
    last = features(
        feature("Length", "1.5", FUNIT="m"),
        feature("Thread", ["8", "10"], FUNIT="mm"),
        feature("Coated", "nein"),
    )
    settles(bmecat(product("B1", first), product("B2", last)), 2)
    assert [stored(code)["attributes"] for code in ("B1", "B2")] == [
        {"coated": True, "length": "40", "tariff": "0731815", "thread": "8 mm"},
        {"coated": False, "length_m": "1.5", "thread": "8, 10 mm"},
    ]
    assert Attribute.objects.get(code="length").unit == "mm"


def test_a_feature_takes_the_type_and_the_options_of_an_attribute_that_exists():
    finish = Attribute.objects.create(code="finish", name={"en": "Finish"}, type="select")
    finish.options.create(code="zn", name={"en": "Zinc plated"})
    Attribute.objects.create(code="grade", name={"en": "Grade"}, type="number")
    good, bad = feature("Finish", "zinc plated"), feature("Grade", "high")
    report = load(bmecat(product("B1", features(good)), product("B2", features(bad))))
    assert stored("B1")["attributes"] == {"finish": "zn"}
    assert [(e.code, e.row, e.field) for e in report.errors] == [("B2", 5, "attributes.grade")]


def test_eclass_features_are_read_from_their_templates_and_groups():
    def templated(name, **value):
        return tags(
            FEATURE=tags(FTEMPLATE=tags(FT_ID="0173-1#02-ZZZ001#001", FT_NAME=name), **value)
        )

    block = templated("Body", VALUE_IDREF="0173-1#01-ZZZ002#001", FVALUE_DETAILS="Body")
    coded = templated("Head", VALUE_IDREF="0173-1#07-ZZZ003#001", FVALUE_DETAILS="hexagon")
    named = feature("ZZZ004001", "12", FDESCR="Torque")
    eclass = features(
        block, tags(FEATURE_GROUP=coded), named, system="ECLASS-9.0", group="23110101"
    )
    settles(bmecat(product("B1", eclass)))
    expected = {"eclass_9_0": "23110101", "head": "hexagon", "zzz004001": "12"}
    assert stored("B1")["attributes"] == expected
    assert Attribute.objects.get(code="zzz004001").name == {"en": "Torque"}


def test_variants_get_their_suffixes_in_the_stated_order():
    def axis(name, order, **suffixes):
        each = [tags(FVALUE=value, SUPPLIER_AID_SUPPLEMENT=end) for value, end in suffixes.items()]
        return tags(FEATURE=tags(FNAME=name, VARIANTS=tags(VARIANT=each, VORDER=order)))

    axes = features(axis("Size", 2, S="1", L="2"), axis("Colour", 1, red="-R", blue="-B"))
    settles(bmecat(product("G", axes, priced(price("3")))), 5)
    assert stored("G")["variant_axes"] == ["colour", "size"]
    variant = resolved("G-B2")
    assert variant["attributes"] == {"colour": "blue", "size": "L"}
    assert (variant["parent"], variant["rates"][0]["price"]) == ("G", "3")


def test_each_kind_tier_and_currency_of_price_finds_its_list():
    prices = priced(
        price("12.500", LOWER_BOUND="1", TAX_DETAILS=tags(TAX="0.055")),
        price("11", LOWER_BOUND="500"),
        price("19.9", "nrp"),
        price("13.19", "gros_list"),
        price("9", "net_customer"),
        price("14", PRICE_CURRENCY="CHF"),
        price("8", "udp_export"),
    )
    settles(bmecat(product("B1", ordered(ORDER_UNIT="C62", PRICE_QUANTITY="100"), prices)))
    rates = stored("B1")["rates"]
    assert {rate.pop("price_quantity") for rate in rates} == {"100"}
    amounts = {"retail_price": "13.19", "recommended_price": "19.9", "vat_percent": "5.5"}
    assert rates == [
        {"price_list": "chf", "price": "14"},
        {"price_list": "default", "price": "12.5", **amounts},
        {"price_list": "default", "min_quantity": "500", "price": "11"},
        {"price_list": "net_customer", "price": "9"},
        {"price_list": "udp_export", "price": "8"},
    ]
    assert PriceList.objects.get(code="chf").currency == "CHF"


def test_prices_that_differ_by_territory_get_a_list_each():
    settles(bmecat(product("B1", priced(price("5", TERRITORY="DE"), price("6", TERRITORY="AT")))))
    take(bmecat(product("B1", priced(price("7", TERRITORY="AT")))))
    assert stored("B1")["rates"] == [
        {"price_list": "default_at", "price": "7"},
        {"price_list": "default_de", "price": "5"},
    ]


def test_a_new_catalogue_clears_a_price_quantity_and_a_request_that_no_longer_hold():
    take(bmecat(product("B1", ordered(PRICE_QUANTITY="100"), priced(price("", "on_request")))))
    expected = {"price_list": "default", "price_quantity": "100", "on_request": True}
    assert stored("B1")["rates"] == [expected]
    take(bmecat(product("B1", priced(price("0.4")))))
    assert stored("B1")["rates"] == [{"price_list": "default", "price": "0.4"}]


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (price("1,800"), 'PRICE_AMOUNT: "1,800" could be 1.8 or 1800.'),
        (price("5", LOWER_BOUND="few"), 'LOWER_BOUND: "few" is not a number.'),
        (price("5", PRICE_CURRENCY="Euro"), '"EURO" is not a currency code'),
    ],
)
def test_an_unreadable_price_costs_its_article_or_only_itself(prices, message):
    content = bmecat(product("B1", priced(prices)), product("B2"))
    report = load(content)
    assert (counts(report), report.errors[0].message[: len(message)]) == ((1, 0, 0, 1), message)
    assert take(content, on_error="cell").warnings[0].message.endswith("The value was skipped.")
    assert "rates" not in stored("B1")


def test_packing_sizes_and_hazards_come_from_the_extensions_of_etim():
    packs = [
        tags(UDX_QUANTITY_MIN="10", UDX_PACKING_UNIT_CODE="CT", UDX_GTIN="2000000000015"),
        tags(UDX_QUANTITY_MAX="40", UDX_PACKING_UNIT_CODE="CT", UDX_WEIGHT="9", UDX_DEPTH="0.25"),
    ]
    extensions = tags(
        UDX_BRAND_NAME="Grip",
        UDX_PACKING_UNITS=tags(UDX_PACKING_UNIT=packs),
        UDX_PRODUCT_LOGISTIC_DETAILS=tags(UDX_NETWEIGHT="0.2", UDX_NETLENGTH="0.000"),
        UDX_SPECIAL_TREATMENT_CLASS_DETAILS=tags(
            UDX_UN_NUMBER="UN 1950", UDX_HAZARD_STATEMENT="H222, H229"
        ),
    )
    order = ordered(ORDER_UNIT="PK", CONTENT_UNIT="C62", NO_CU_PER_OU="6", QUANTITY_MIN="2")
    report = settles(bmecat(product("B1", order, tags(USER_DEFINED_EXTENSIONS=extensions))))
    article = stored("B1")
    assert (article["base_unit"], article["content"]) == (
        "pack",
        {"quantity": "6", "unit": "piece"},
    )
    assert (article["brand"], article["net_weight_kg"]) == ("Grip", "0.2")
    small, large = article["logistics_units"]
    assert small == {"code": "carton", "type": "carton", "quantity": "10", "gtin": "2000000000015"}
    assert (large["code"], large["gross_weight_kg"], large["height_mm"]) == (
        "carton_40",
        "9",
        "250",
    )
    assert article["dangerous_goods"] == {
        "dangerous": True,
        "un_number": "1950",
        "hazard_statements": ["H222", "H229"],
    }
    assert [each.field for each in report.warnings] == ["length_mm"]


def test_pictures_are_found_under_the_mime_root_and_leave_other_attachments_alone():
    manual = {"type": "manual", "url": "https://own.example/manual.pdf"}
    put({"code": "B1", "name": "Bolt", "attachments": [manual]})
    mimes = [
        tags(MIME_SOURCE="side.jpg", MIME_PURPOSE="normal", MIME_ORDER="10"),
        tags(MIME_SOURCE="pics\\top view.jpg", MIME_PURPOSE="normal", MIME_ORDER="2"),
        tags(MIME_SOURCE="https://docs.example/b1.pdf", MIME_DESCR="MD22", MIME_ORDER="11"),
    ]
    bolt = product("B1", tags(MIME_INFO=tags(MIME=mimes)))
    content = bmecat(bolt, catalog=tags(MIME_ROOT="https://media.example/"))
    assert [counts(take(content)) for _ in range(2)] == [(0, 1, 0, 0), (0, 0, 1, 0)]
    assert stored("B1")["attachments"] == [
        {"type": "main_picture", "url": "https://media.example/pics/top%20view.jpg"},
        {"type": "picture", "url": "https://media.example/side.jpg"},
        {"type": "data_sheet", "url": "https://docs.example/b1.pdf"},
        manual,
    ]


def test_an_invalid_gtin_becomes_the_barcode():
    report = take(bmecat(product("B1", details=tags(INTERNATIONAL_PID="2000000000016"))))
    assert (stored("B1")["barcode"], report.warnings[0].reason) == ("2000000000016", "invalid_gtin")


def test_the_whole_tree_comes_with_the_import_and_goes_with_its_undo():
    report = take(bmecat(TREE, product("B1"), link("B1", "3"), link("B1", "9"), link("B7", "3")))
    parents = dict(Category.objects.values_list("code", "parent__code"))
    assert parents == {"1": None, "2": "1", "3": "2", "4": "2"}
    assert [each.message for each in report.warnings] == [
        'There is no group "9" to put it in.',
        "A group names this article, which the file does not hold.",
    ]
    empty_the_hub()
    assert Category.objects.count() == 0


def test_a_circle_of_groups_is_cut_open():
    report = take(bmecat(groups(("1", "A", "2"), ("2", "B", "1")), product("B1")))
    assert dict(Category.objects.values_list("code", "parent__code")) == {"1": "2", "2": None}
    assert report.warnings[0].message == 'The group "2" is inside itself, so it is a root.'


@pytest.mark.parametrize("mode", ["merge", "replace"])
def test_an_update_deactivates_and_regroups(mode):
    take(bmecat(TREE, product("B1"), product("B2"), link("B2", "3"), link("B2", "2")))
    changes = (
        product("B1", name="", mode="delete"),
        product("B9", name="", mode="delete"),
        link("B2", "3", "delete"),
        link("B2", "4"),
    )
    update = bmecat(*changes, transaction="T_UPDATE_PRODUCTS")
    assert counts(take(update, mode=mode)) == (0, 2, 1, 0)
    assert (stored("B1")["status"], stored("B1")["name"]) == ("inactive", {"en": "Bolt"})
    assert (stored("B2")["categories"], stored("B9")) == ({"nordbolt": ["2", "4"]}, None)
    with pytest.raises(HubError, match="changes, not a full list"):
        load(update, deactivate_missing="Nordbolt", dry_run=True)


def test_a_price_update_keeps_the_price_quantity_and_adds_no_article():
    take(bmecat(product("B1", ordered(PRICE_QUANTITY="100"), priced(price("12")))))
    later = priced(price("13"), VALID_START_DATE="2027-03-01T00:00:00+01:00")
    changes = (product(code, later, name="", mode="update") for code in ("B1", "B2"))
    report = load(bmecat(*changes, transaction="T_UPDATE_PRICES"))
    assert [each.reason for each in report.errors] == ["unknown_article"]
    assert stored("B1")["rates"][1] == {
        "price_list": "default",
        "price_quantity": "100",
        "valid_from": "2027-03-01",
        "price": "13",
    }


def test_a_price_update_by_measure_leaves_the_content_alone():
    def per_metre(amount):
        return priced(price(amount, PRICE_BASE=tags(PRICE_UNIT="MTR", PRICE_UNIT_FACTOR="50")))

    take(bmecat(product("C1", ordered(ORDER_UNIT="RG"), per_metre("2"))))
    assert stored("C1")["rates"] == [{"price_list": "default", "per": "m", "price": "2"}]
    take(bmecat(product("C1", per_metre("3"), name=""), transaction="T_UPDATE_PRICES"))
    assert stored("C1")["rates"] == [{"price_list": "default", "price": "150"}]
    assert stored("C1")["content"] == {"quantity": "50", "unit": "m"}


def test_a_later_catalogue_ends_the_price_of_the_one_before():
    def starting(day, amount):
        prices = priced(price(amount), VALID_START_DATE=day, VALID_END_DATE="2099-12-31")
        return counts(take(bmecat(product("B1", prices))))

    starting("2026-01-01", "5")
    assert [starting("2027-03-01", "6") for _ in range(2)] == [(0, 1, 0, 0), (0, 0, 1, 0)]
    periods = [(rate["price"], rate["valid_to"]) for rate in stored("B1")["rates"]]
    assert periods == [("5", "2027-02-28"), ("6", "2099-12-31")]


def test_a_daily_price_of_zero_is_on_request():
    take(bmecat(product("B1", priced(price("0.00"), DAILY_PRICE="true"))))
    assert stored("B1")["rates"] == [{"price_list": "default", "on_request": True}]


def test_articles_can_be_matched_on_the_suppliers_code():
    put({"code": "OWN-1", "name": "Old", "supplier": "Nordbolt", "supplier_code": "B1"})
    take(bmecat(product("B1")), match_on="supplier_code")
    assert (stored("OWN-1")["name"], stored("B1")) == ({"en": "Bolt"}, None)


def test_what_has_no_place_is_listed_once():
    system = tags(CLASSIFICATION_SYSTEM=tags(CLASSIFICATION_SYSTEM_NAME="Own"))
    extra = tags(REMARKS="Fragile", SEGMENT="")
    report = take(bmecat(system, product("B1", details=extra), product("B2", details=extra)))
    assert report.not_kept == ["CLASSIFICATION_SYSTEM", "PRODUCT_DETAILS/REMARKS"]


def test_a_link_keeps_the_title_that_the_catalogue_does_not_give():
    url = "https://media.example/b1.jpg"
    picture = {"type": "main_picture", "url": url, "title": {"en": "Front"}}
    put({"code": "B1", "name": "Bolt", "attachments": [picture]})
    mime = tags(MIME_SOURCE=url, MIME_PURPOSE="normal")
    take(bmecat(product("B1", tags(MIME_INFO=tags(MIME=mime)))))
    assert stored("B1")["attachments"] == [picture]


def test_a_group_leads_to_its_category_after_a_rename():
    take(bmecat(TREE, product("B1"), link("B1", "3")))
    rename_category("3", "bolts", TESTS)
    report = take(bmecat(TREE, product("B2"), link("B2", "3")))
    assert (report.warnings, report.created_reference) == ([], [])
    assert stored("B2")["categories"] == {"nordbolt": ["bolts"]}
