import io

import pytest

from catalog.models import Attribute, Category
from catalog.problems import HubError
from tests.builders import attribute, put, resolved, stored
from tests.catalog.files.making import catalogue, counts, csv_rows, load, take

FAMILY = """\
ID,Type,SKU,Name,Published,Regular price,Parent,Attribute 1 name,Attribute 1 value(s),\
Attribute 2 name,Attribute 2 value(s)
12,variation,,Apron - Sand,1,21.50,id:10,Shade,Sand,Fit,
10,variable,,Apron,1,,,Shade,"Sand, Moss",Fit,"Short, Long"
13,variation,AP-M,Apron - Moss,0,23,id:10,Shade,Moss,Fit,
"""


def product(**cells):
    """Import one simple product. Underscores in a keyword are spaces in its header."""
    row = {"Type": "simple", "SKU": "JUG", "Name": "Jug", "Regular price": "9"}
    row |= {header.replace("_", " "): cell for header, cell in cells.items()}
    quoted = (",".join(f'"{text}"' for text in line) for line in (row, row.values()))
    return load("\n".join(quoted))


def test_a_variation_finds_its_parent_by_id_wherever_it_stands():
    assert take(FAMILY).detected["system"] == "WooCommerce"
    assert catalogue() == {
        "woo-10": {
            "code": "woo-10",
            "status": "active",
            "name": {"en": "Apron"},
            "variant_axes": ["shade"],
            "attributes": {"fit": "Short, Long"},
        },
        "woo-12": {
            "code": "woo-12",
            "status": "active",
            "parent": "woo-10",
            "name": {"en": "Apron - Sand"},
            "attributes": {"shade": "Sand"},
            "rates": [{"price_list": "default", "price": "21.5"}],
        },
        "AP-M": {
            "code": "AP-M",
            "status": "inactive",
            "parent": "woo-10",
            "name": {"en": "Apron - Moss"},
            "attributes": {"shade": "Moss"},
            "rates": [{"price_list": "default", "price": "23"}],
        },
    }
    assert Attribute.objects.get(code="shade").type == "select"
    assert counts(take(FAMILY)) == (0, 0, 3, 0)


def test_an_id_leads_to_the_parents_sku():
    report = take(FAMILY.replace("variable,,", "variable,AP,"))
    assert (stored("woo-12")["parent"], report.not_kept) == ("AP", ["ID beside a SKU"])


def test_a_variation_with_no_id_and_no_sku_of_its_own_is_named_by_its_values():
    take(
        "Type,SKU,Name,Parent,Attribute 1 name,Attribute 1 value(s)\n"
        'variable,POT,Pot,,Litres,"1\\,5, 2"\n'
        'variation,POT,,POT,Litres,"1\\,5"\n'
        "variation,,,POT,Litres,2\n"
    )
    assert {code: each.get("attributes") for code, each in catalogue().items()} == {
        "POT": None,
        "POT_1-5-e10f70": {"litres": "1,5"},
        "POT_2": {"litres": "2"},
    }


@pytest.mark.parametrize("rows", [(1, 3), (2,)])
def test_an_export_of_only_variations_or_only_parents_leaves_the_family_as_it_is(rows):
    take(FAMILY)
    lines = FAMILY.splitlines()
    assert counts(take("\n".join(lines[n] for n in (0, *rows)))) == (0, 0, len(rows), 0)


def test_measures_are_converted_from_the_units_in_their_headers():
    report = product(**{"Weight (oz)": "8", "Length (yd)": ".5", "Width (cm)": "7", "Height": "3"})
    jug = stored("JUG")
    assert (jug["net_weight_kg"], jug["length_mm"], jug["width_mm"]) == (
        "0.226796185",
        "457.2",
        "70",
    )
    assert ("height_mm" in jug, report.not_kept) == (False, ["Height"])


def test_the_exporters_escapes_are_undone():
    product(
        Name="Jug &amp; lid",
        Published="'-1",
        Description=r"One\nTwo in C:\\new",
        Short_description="'- holds a litre",
        Categories=r"Home > Pots\, pans | lids, Gifts, Uncategorized",
        Tags=r"new, red\, white",
        Brands="Clay &amp; Co",
    )
    jug = stored("JUG")
    assert (jug["name"], jug["status"], jug["brand"]) == ({"en": "Jug & lid"}, "draft", "Clay & Co")
    assert jug["description"] == {"en": "One\nTwo in C:\\new"}
    assert jug["attributes"] == {"short_description": {"en": "- holds a litre"}}
    assert jug["labels"] == ["new", "red, white"]
    assert jug["categories"] == {"main": ["gifts", "pots-pans-lids"]}
    pots = Category.objects.get(code="pots-pans-lids")
    assert (pots.name, pots.parent.code) == ({"en": "Pots, pans | lids"}, "home")


def test_a_sale_is_a_rate_of_its_own_list():
    product(
        Sale_price="7.5",
        Date_sale_price_starts="2027-03-01 0:00:00",
        Date_sale_price_ends="2027-03-14 23:59:59",
        Cost_of_goods="4",
    )
    assert stored("JUG")["rates"] == [
        {"price_list": "default", "price": "9", "cost": "4"},
        {
            "price_list": "sale",
            "valid_from": "2027-03-01",
            "valid_to": "2027-03-14",
            "price": "7.5",
        },
    ]


def test_a_sales_dates_without_a_price_make_no_rate():
    assert product(Date_sale_price_ends="2027-03-14").errors == []
    assert stored("JUG")["rates"] == [{"price_list": "default", "price": "9"}]


@pytest.mark.parametrize("header", ["GTIN, UPC, EAN, or ISBN", "Meta: _wpm_gtin_code"])
def test_the_gtin_is_read(header):
    load(f'Type,SKU,Name,Regular price,"{header}"\nsimple,JUG,Jug,9,2000000000015\n')
    assert stored("JUG")["gtin"] == "2000000000015"


def test_what_has_no_place_is_listed_unless_its_column_is_empty():
    report = take(
        "Type,SKU,Name,Regular price,Stock,Tax class,Meta: glaze,Meta: _edit_lock\n"
        '"simple, virtual",JUG,Jug,9,4,,matt,77\n'
    )
    assert report.not_kept == ["Stock", "Meta: _edit_lock", 'The type "virtual"']
    assert stored("JUG")["metadata"] == {"glaze": "matt"}


def test_pictures_and_relations_replace_only_their_own_kind():
    sheet = {"type": "data_sheet", "url": "https://shop.test/jug.pdf"}
    old = {"type": "picture", "url": "https://shop.test/old.jpg"}
    spare = {"type": "spare_part", "code": "LID"}
    put({"code": "JUG", "name": "Jug", "attachments": [sheet, old], "relations": [spare]})
    report = product(Images="https://shop.test/a.jpg, b.jpg", Upsells="id:7, MUG")
    jug = stored("JUG")
    assert jug["attachments"] == [sheet, {"type": "main_picture", "url": "https://shop.test/a.jpg"}]
    assert [(each["type"], each["code"]) for each in jug["relations"]] == [
        ("spare_part", "LID"),
        ("upsell", "MUG"),
        ("upsell", "woo-7"),
    ]
    assert [each.reason for each in report.warnings] == ["no_url"]


def test_several_values_make_a_multi_select():
    product(Attribute_1_name="Safe for", **{"Attribute 1 value(s)": "Oven, Freezer"})
    assert stored("JUG")["attributes"] == {"safe_for": ["Freezer", "Oven"]}


def test_a_stored_attribute_is_found_by_its_name_and_keeps_its_type():
    attribute("use", "select", "oven", name={"en": "Safe for"})
    product(Attribute_1_name="safe for", **{"Attribute 1 value(s)": "Oven"})
    assert stored("JUG")["attributes"] == {"use": "oven"}
    report = product(Attribute_1_name="Safe for", **{"Attribute 1 value(s)": "Oven, Freezer"})
    assert 'the attribute "use" takes one' in report.errors[0].message


@pytest.mark.parametrize(
    "header",
    [
        "ID;Typ;Artikelnummer;Name;Gewicht (kg);Regulärer Preis;Übergeordnetes Produkt;"
        "Attribut 1 Name;Attribut 1 Wert(e)",
        "ID;Type;UGS;Nom;Poids (kg);Tarif régulier;Parent;"
        "Nom de l’attribut 1;Valeur(s) de l’attribut 1",
        "ID;Tipo;SKU;Nombre;Peso (kg);Precio normal;Superior;"
        "Nombre del atributo 1;Valor(es) del atributo 1",
        "ID;Tipo;SKU;Nome;Peso (kg);Prezzo di listino;Genitore;"
        "Nome dell'attributo 1;Valore dell'attributo 1",
        "ID;Tipo;SKU;Nome;Peso (kg);Preço;Ascendente;Nome do atributo 1;Valores do atributo 1",
        "ID;Type;SKU;Naam;Gewicht (kg);Reguliere prijs;Hoofd;"
        "Attribuut 1 naam;Attribuut 1 waarde(n)",
        "Identyfikator;Rodzaj;SKU;Nazwa;Waga (kg);Cena;Element nadrzędny;"
        "Nazwa atrybutu 1;Wartości atrybutu 1",
    ],
)
def test_headers_in_the_shops_language(header):
    take(f"{header}\n1;variable;T;Tee;0.25;;;Ton;A, B\n2;variation;T-A;;;1.234,50;T;Ton;A\n")
    variant = resolved("T-A")
    assert (variant["name"], variant["attributes"]) == ({"en": "Tee"}, {"ton": "A"})
    assert (variant["net_weight_kg"], variant["rates"][0]["price"]) == ("0.25", "1234.5")


@pytest.mark.parametrize(
    "header", ["SKU,Name,Type,Price,Parent", "SKU,Name,Regular price,Sale price,Categories"]
)
def test_a_suppliers_list_is_not_taken_for_an_export(header):
    assert "system" not in take(f"{header}\nA1,Apple,,,\n").detected


def test_bad_rows_are_refused_with_their_cause_and_can_be_mended():
    bad = (
        "20,simple,A,Cup,1,cheap,,,,,\n"
        "21,variation,B,Cup,1,2,,,,,\n"
        "22,variation,C,Cup,1,2,id:99,,,,\n"
        ",simple,,Cup,1,2,,,,,\n"
        "23,simple,D,Cup,1,2,,,,,,more\n"
    )
    report = load(FAMILY + bad, refused=(refused := io.BytesIO()))
    assert counts(report) == (3, 0, 0, 5)
    assert sorted((each.row, each.field, each.reason) for each in report.errors) == [
        (5, "rates.default.price", "unreadable"),
        (6, "parent", "required"),
        (7, "parent", "unknown_parent"),
        (8, "code", "required"),
        (9, "", "too_many_cells"),
    ]
    assert len(csv_rows(refused.getvalue())) == 6
    mended = load(refused.getvalue().replace(b",cheap,", b",3,"))
    assert (counts(mended), mended.not_kept) == ((1, 0, 0, 4), ["ID beside a SKU"])


def test_the_options_of_any_import_apply():
    constants = {"supplier": "mill", "rates.default.vat_percent": "21"}
    report = take(FAMILY.replace(",23,", ",dear,"), constants=constants, on_error="cell")
    assert [(each.row, each.reason) for each in report.warnings] == [(4, "unreadable")]
    assert (stored("woo-10")["supplier"], "rates" in stored("woo-10")) == ("mill", False)
    assert stored("woo-12")["rates"][0]["vat_percent"] == "21"


def test_a_column_that_is_there_twice_is_named():
    with pytest.raises(HubError, match='2 columns have the header "Regular price"'):
        load("Type,SKU,Name,Regular price,Regular price\nsimple,A,Cup,1,2\n")


def test_a_row_that_names_many_stored_attributes_is_not_taken_for_the_header():
    names = ["Glaze", "Clay", "Rim", "Foot", "Spout", "Lid", "Kiln"]
    header = "".join(f",Attribute {n} name,Attribute {n} value(s)" for n in range(1, 8))
    content = f"Type,SKU,Name{header}\nsimple,JUG,Jug" + "".join(f",{name},Fine" for name in names)
    take(content)
    assert counts(take(content)) == (0, 0, 1, 0)


def test_an_attribute_may_be_called_as_the_short_description_is():
    header, *rows = FAMILY.replace("Fit", "Short description").splitlines()
    take("\n".join([f"{header},Short description", *rows, "5,simple,J,Jug,,,,,,,,Blue"]))
    assert stored("woo-10")["attributes"] == {"short_description": {"en": "Short, Long"}}


def test_replacing_drops_a_sale_that_has_ended():
    product(Sale_price="7")
    take("Type,SKU,Name,Regular price,Sale price\nsimple,JUG,Jug,9,\n", mode="replace")
    assert stored("JUG")["rates"] == [{"price_list": "default", "price": "9"}]


def test_the_shops_currency_is_checked_if_it_is_given():
    report = load(FAMILY, constants={"rates.default.currency": "USD"})
    assert [each.reason for each in report.errors] == ["currency", "currency"]
