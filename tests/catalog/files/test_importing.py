import pytest

from catalog.files.choices import target_choices
from catalog.files.inspecting import inspect_file
from catalog.files.targets import parse_target
from catalog.models import Attribute, Category, Changeset, Party
from catalog.problems import HubError
from catalog.reference.snapshot import current_reference
from tests.builders import attribute, every_attribute_type, full_document, put, stored
from tests.catalog.files.making import catalogue, counts, load, prices, take

OIL = {
    "code": "A",
    "name": "Oil",
    "brand": "Acme",
    "content": {"quantity": "1", "unit": "l"},
    "logistics_units": [{"code": "case", "quantity": "6"}],
    "rates": [{"price_list": "default", "price": "5"}],
}


def test_a_blank_cell_keeps_the_stored_value():
    put(OIL)
    assert counts(take("code,name,brand,price,content,pack\nA,, ,,,\n")) == (0, 0, 1, 0)


def test_clear_empties_a_field_a_rate_and_a_unit():
    put(OIL)
    take(
        "code,brand,price,content.quantity,logistics_units.case.quantity\nA,<clear>,<CLEAR>,<clear>,<clear>\n"
    )
    assert stored("A") == {"code": "A", "status": "active", "name": {"en": "Oil"}}


@pytest.mark.parametrize(
    ("mode", "brand", "price"),
    [("merge", "Acme", "6"), ("fill", "Acme", "5"), ("replace", None, "6")],
)
def test_the_modes(mode, brand, price):
    put(OIL)
    take("code,name,price\nA,Oil,6\n", mode=mode)
    assert (stored("A").get("brand"), prices()) == (brand, {"A": price})


def test_new_articles_can_be_skipped():
    put(OIL)
    report = take("code,price\nA,6\nB,7\n", new="skip")
    assert (report.updated, report.skipped, prices()) == (1, 1, {"A": "6"})


@pytest.mark.parametrize(
    ("on_error", "codes", "failed", "warnings"),
    [("row", ["B"], 1, 0), ("cell", ["A", "B"], 0, 1), ("file", [], 1, 0)],
)
def test_what_a_bad_value_costs(on_error, codes, failed, warnings):
    report = load("code,name,price\nA,Oil,free\nB,Tea,2\n", on_error=on_error)
    assert (list(catalogue()), report.failed, len(report.warnings)) == (codes, failed, warnings)


def test_a_skipped_tier_does_not_put_its_price_on_the_plain_rate():
    put(OIL)
    load("code,min_quantity,price\nA,many,4\n", what="rates", on_error="cell")
    assert prices() == {"A": "5"}


def test_a_row_without_a_code_is_refused():
    report = load("code,name\n ,Oil\n", on_error="cell")
    assert ([(e.row, e.field, e.reason) for e in report.errors], catalogue()) == (
        [(2, "code", "required")],
        {},
    )


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u200b"])
def test_spaces_around_a_code_do_not_make_another_article(space):
    put(OIL)
    assert counts(take(f"code,price\nA{space},6\n")) == (0, 1, 0, 0)


def test_the_preview_counts_what_the_import_does():
    content = "code,name,category\nN1,Tea,Hot\n N1 ,Tea,Hot\nN2,,\n"
    preview = load(content, dry_run=True)
    assert (Changeset.objects.count(), Category.objects.count()) == (0, 0)
    assert counts(preview) == counts(load(content)) == (1, 0, 0, 1)


def test_rows_that_contradict_each_other_are_named_however_far_apart():
    filler = "".join(f"F{number},x,\n" for number in range(1200))
    report = load(f"code,name,price\nA,Oil,1\n{filler}A,Oil,2\n", dry_run=True)
    assert report.errors[0].message.startswith("Rows 2 and 1203 have the same code")


def test_two_columns_with_one_header_are_named():
    with pytest.raises(HubError, match='2 columns have the header "name"'):
        load("code,name,name\nA,Oil,Tea\n")


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"id": "code", "text": "nmae"}, '"nmae" is not a column target. Did you mean name?'),
        ({"id": "code", "text": "net_weight_kg[l]"}, "l cannot be converted to kg"),
        (
            {"id": "code", "text": "rates.default[max=1].price"},
            "A tier or a period is written like",
        ),
        ({"id": "code", "Titel": "name"}, 'has no column "Titel". It has "id", "text"'),
        ({"id": "code", "text": "code"}, '"id" and "text" both go to code'),
        ({"text": "name"}, "No column holds the article's code"),
    ],
)
def test_a_bad_mapping_is_refused_with_the_remedy(mapping, message):
    with pytest.raises(HubError, match=message):
        load("id,text\nA,Oil\n", mapping)


def test_with_a_mapping_only_mapped_columns_are_read():
    report = take("Item,name,brand,\nA,Oil,Acme,note\n", {"item ": "code", "name": "name"})
    assert (report.unread_columns, "brand" in stored("A")) == (["brand", "Column D"], False)


@pytest.mark.parametrize(
    "header",
    [
        "SKU;Product name;EAN;Brand;Unit price;Net weight (g)",
        "Código;Nombre;Código de barras;Marca;Precio;Peso neto (g)",
        "Référence;Désignation;Code EAN;Marque;Prix HT;Poids net (g)",
        "Art.-Nr.;Bezeichnung;EAN-Nummer;Marke;Preis in €;Nettogewicht [g]",
        "Codice articolo;Nome;Codice a barre;Marca;Prezzo;Peso netto (g)",
        "Código do produto;Designação;EAN13;Marca;Preço;Peso líquido (g)",
        "Artikelcode;Omschrijving;Streepjescode;Merk;Prijs;Gewicht (gr)",
        "Indeks;Nazwa towaru;Kod kreskowy;Marka;Cena netto;Waga netto (g)",
    ],
)
def test_headers_map_themselves_in_eight_languages(header):
    take(f"{header}\nA;Oil;2000000000015;Acme;1,50;250\n")
    assert stored("A") == {
        "code": "A",
        "status": "active",
        "name": {"en": "Oil"},
        "brand": "Acme",
        "gtin": "2000000000015",
        "net_weight_kg": "0.25",
        "rates": [{"price_list": "default", "price": "1.5"}],
    }


def test_a_target_beats_its_synonym_and_a_weight_needs_its_unit():
    report = take("sku,code,name,Name DE,Weight\nS,A,Oil,Öl,3\n")
    assert (stored("A")["name"], report.unread_columns) == (
        {"de": "Öl", "en": "Oil"},
        ["sku", "Weight"],
    )


def test_a_constant_is_ignored_where_the_value_that_it_qualifies_is_blank():
    constants = {"content.unit": "ml", "rates.default.vat_percent": "21", "brand": "Acme"}
    take("code,name,content.quantity,price\nA,Oil,750,2\nB,Tea,,\n", constants=constants)
    assert (stored("A")["content"]["unit"], stored("A")["rates"][0]["vat_percent"]) == ("ml", "21")
    assert stored("B") == {"code": "B", "status": "active", "name": {"en": "Tea"}, "brand": "Acme"}


def test_constants_also_apply_to_documents():
    take(
        '[{"code": "A", "name": "Oil"}, {"code": "B", "name": "Tea", "brand": "Own"}]',
        constants={"brand": "Acme"},
    )
    assert [each["brand"] for each in catalogue().values()] == ["Acme", "Own"]


def test_a_bad_constant_stops_the_import():
    with pytest.raises(HubError, match=r"The constant for content\.unit cannot be used"):
        load("code,name\nA,Oil\n", constants={"content.unit": "buckets"})


def test_several_columns_form_a_category_path_in_the_order_given():
    mapping = [
        ("code", "code"),
        ("name", "name"),
        ("top", "category"),
        ("sub", "category"),
        ("web", "category.web"),
    ]
    report = take("code,name,sub,top,web\nA,Rioja,Red > Oak,Wine,Gifts | Wine >13%\n", mapping)
    assert stored("A")["categories"] == {"main": ["oak"], "web": ["gifts", "wine-13"]}
    assert [str(each) for each in current_reference().category_path("main", "oak")] == [
        "Wine",
        "Red",
        "Oak",
    ]
    assert len(report.created_reference) == 7


def test_a_category_is_also_found_by_its_code():
    take("code,name,category\nA,Rioja,Wine > Red Wine\n")
    take("code,name,category\nB,Toro,red-wine\n")
    assert (stored("B")["categories"], Category.objects.count()) == ({"main": ["red-wine"]}, 2)


def test_missing_reference_data_can_be_refused():
    report = load("code,name,attributes.origin\nA,Oil,ES\n", create_missing=False)
    assert (report.errors[0].reason, Attribute.objects.count()) == ("unknown_reference", 0)


def test_a_supplier_is_found_by_its_name():
    Party.objects.create(code="s1", name="Example Foods")
    take("code,name,supplier\nA,Oil,EXAMPLE FOODS\n")
    assert stored("A")["supplier"] == "s1"


def test_a_price_column_is_the_open_ended_rate_whenever_it_started():
    old = {"price_list": "default", "valid_to": "2024-12-31", "price": "4"}
    put(
        {**OIL, "rates": [old, {"price_list": "default", "valid_from": "2025-01-01", "price": "5"}]}
    )
    take("code,rates.default.price,rates.default[min=10].price\nA,6,5.5\n")
    assert stored("A")["rates"] == [
        old,
        {"price_list": "default", "valid_from": "2025-01-01", "price": "6"},
        {"price_list": "default", "min_quantity": "10", "price": "5.5"},
    ]


def test_a_row_for_each_language():
    take("code,language,name\nA,en,Oil\nA,pt_br,Azeite\n")
    assert stored("A")["name"] == {"en": "Oil", "pt-BR": "Azeite"}


def test_a_row_for_each_pack_with_its_price():
    mapping = [
        ("code", "code"),
        ("name", "name"),
        ("pack", "pack"),
        ("price", "rates.price"),
        ("unit", "logistics_units.code"),
        ("unit", "rates.unit"),
    ]
    take("code,name,unit,pack,price\nA,Cola,tray,6x33cl,4\nA,Cola,crate,24x33cl,15\n", mapping)
    assert stored("A")["logistics_units"] == [
        {"code": "crate", "quantity": "24"},
        {"code": "tray", "quantity": "6"},
    ]
    assert [(rate["unit"], rate["price"]) for rate in stored("A")["rates"]] == [
        ("crate", "15"),
        ("tray", "4"),
    ]


def test_a_row_for_each_price():
    take("sku,name,price list,from quantity,price\nA,Oil,trade,0,5\nA,Oil,trade,10,4\n")
    assert stored("A")["rates"] == [
        {"price_list": "trade", "price": "5"},
        {"price_list": "trade", "min_quantity": "10", "price": "4"},
    ]


def test_a_file_of_logistics_units_adds_them_to_known_articles():
    put(OIL)
    report = load(
        "code,unit,quantity,contains,EAN\nA,pallet,80,case,12000000000012\nZ,case,6,,\n",
        what="logistics-units",
    )
    assert stored("A")["logistics_units"][1] == {
        "code": "pallet",
        "quantity": "80",
        "contains": "case",
        "gtin": "12000000000012",
    }
    assert [(error.code, error.reason) for error in report.errors] == [("Z", "unknown_article")]


def test_replacing_from_a_file_of_rates_replaces_only_the_rates():
    put(OIL)
    before = stored("A")
    take("code,price_list,unit,price\nA,trade,case,20\n", what="rates", mode="replace")
    assert stored("A") == {
        **before,
        "rates": [{"price_list": "trade", "unit": "case", "price": "20"}],
    }


def test_a_column_of_pictures_leaves_other_attachments():
    sheet = {"type": "data_sheet", "url": "https://example.com/a.pdf"}
    put({**OIL, "attachments": [sheet, {"type": "picture", "url": "https://example.com/0.jpg"}]})
    content = 'code,image\nA,"https://example.com/1,2.jpg, https://example.com/3.jpg"\n'
    take(content)
    assert [each["url"][20:] for each in stored("A")["attachments"]] == [
        "a.pdf",
        "1,2.jpg",
        "3.jpg",
    ]
    assert take(content).unchanged == 1


def test_inspection_suggests_targets_from_headers_and_from_values(tmp_path):
    attribute("origin", "text", name={"fi": "Maa"})
    (file := tmp_path / "list.csv").write_text(
        "Hinnasto\n\nNumero;Nimi;Koko;Hinta;Viivakoodi;Maa;Väri (EBC)\n"
        "101;Kahvi;6x500 g;€ 4,50;2000000000015;BR;1\n"
        "102;Musta tee;12x100 g;€ 2,10;2000000000022;IN;1\n"
    )
    inspection = inspect_file(file)
    assert [(each.targets, each.because) for each in inspection.columns] == [
        (["code"], "values"),
        (["name"], "values"),
        (["pack"], "values"),
        (["rates.default.price"], "values"),
        (["gtin"], "values"),
        (["attributes.origin"], "header"),
        ([], ""),
    ]
    assert (inspection.columns[6].examples, inspection.columns[6].as_new_attribute) == (
        ["1"],
        "attributes.vari_ebc",
    )
    assert take(file.read_bytes(), inspection.mapping).created == 2


@pytest.mark.parametrize("section", [None, "rates", "logistics_units"])
def test_every_target_on_offer_is_a_target(section):
    every_attribute_type()
    put(full_document())
    reference = current_reference()
    offered = [choice for group in target_choices(reference, section).values() for choice in group]
    assert len({parse_target(target, reference) for target, _ in offered}) == len(offered)
    assert ("supplier_code", "Supplier's code") in offered
