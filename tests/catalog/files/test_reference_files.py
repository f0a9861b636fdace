"""Separate files of categories and of attributes."""

import io
import json

import pytest

from catalog.models import Attribute, AttributeOption, Category, Language
from catalog.problems import HubError
from catalog.reference.records import read_record, upsert_records
from catalog.reference.snapshot import Ref, current_reference
from tests.builders import TESTS, put, read_records, stored
from tests.catalog.files.making import counts, csv_rows, dump, load, take, workbook

TAXONOMY = """# Google_Product_Taxonomy_Version: 2030-01-01
90 - Garden, Yard & Shed
12 - Garden, Yard & Shed > Tools
7 - Garden, Yard & Shed > Tools > Rakes
3 - Garden, Yard & Shed > Seeds
"""


def paths(tree="main"):
    reference = current_reference()
    return {
        code: " > ".join(map(str, reference.category_path(tree, code)))
        for code in reference.categories(tree)
    }


def category(code, tree="main"):
    return read_record(Ref("category", code, tree))


def attribute(code):
    return read_record(Ref("attribute", code))


def refusals(report):
    return [(error.row, error.field, error.reason) for error in report.errors]


def test_parent_codes_make_a_tree_in_any_order():
    content = "ID;Parent ID;Title;Name (ES)\n3;2;Red;Tinto\n2;1;Wine;Vino\n1;0;Drinks;\n"
    assert counts(take(content, what="categories")) == (3, 0, 0, 0)
    assert paths() == {"1": "Drinks", "2": "Drinks > Wine", "3": "Drinks > Wine > Red"}
    assert category("3")["name"] == {"en": "Red", "es": "Tinto"}
    assert Language.objects.get().code == "es"
    assert counts(take(content, what="categories")) == (0, 0, 3, 0)


@pytest.mark.parametrize(
    "content",
    [
        "path\nWine > Red\nWine > White\nFruit > Red\n",
        "Level 1,Level 2\nWine,Red\nWine,White\nFruit,Red\n",
        "Hoofdgroep,Subgroep\nWine,Red\nwine,White\nFruit,Red\n",
        "name\nWine > Red\nWine > White\nFruit > Red\n",
        "path,name\nWine,Red\nWine > White,White\nFruit,Red\n",
        "path,name\n,Wine\nWine,Red\nWine,White\nFruit,Red\n",
        "Wine\nWine > Red\nWine > White\nFruit > Red\n",
    ],
)
def test_paths_make_their_upper_levels_too(content):
    assert counts(take(content, what="categories")) == (5, 0, 0, 0)
    assert paths() == {
        "wine": "Wine",
        "red": "Wine > Red",
        "white": "Wine > White",
        "fruit": "Fruit",
        "fruit-red": "Fruit > Red",
    }
    for mode in "merge", "replace":
        assert counts(take(content, what="categories", mode=mode)) == (0, 0, 5, 0)


def test_a_path_meets_the_categories_that_articles_made():
    take("code,name,category\nA1,Rioja,Wine > Red\n")
    assert counts(take("path,name.es\nWine > Red,Tinto\n")) == (0, 1, 1, 0)
    assert category("red")["name"] == {"en": "Red", "es": "Tinto"}


def test_a_code_beside_a_path_renames_and_moves_its_category():
    take("code,path\nR,Wine > Red\nW,Wine\nwine,Old > Stock\n")
    assert paths() == {"W": "Wine", "R": "Wine > Red", "old": "Old", "wine": "Old > Stock"}
    take("code,path\nR,Old > Ruby\n")
    assert paths()["R"] == "Old > Ruby"


def test_new_categories_keep_the_order_of_the_file():
    take("path\nZinc\nIron\n")
    take("path\nIron\nCopper\n")
    assert [each.code for each in Category.objects.all()] == ["zinc", "iron", "copper"]


@pytest.mark.parametrize("skipped_lines", [0, 1])
def test_the_google_taxonomy_gets_a_tree_of_its_own(skipped_lines):
    report = take(TAXONOMY.split("\n", skipped_lines)[-1], name="taxonomy.txt")
    assert (counts(report), report.detected["system"]) == ((4, 0, 0, 0), "Google taxonomy")
    assert paths("google")["7"] == "Garden, Yard & Shed > Tools > Rakes"


def test_a_taxonomy_in_another_language_adds_its_names():
    take(TAXONOMY, constants={"tree": "main"})
    german = TAXONOMY.replace("Tools", "Geräte")
    take(german, name="taxonomy-with-ids.de-DE.txt", constants={"tree": "main"})
    assert category("12")["name"] == {"de": "Geräte", "en": "Tools"}


def test_a_taxonomy_without_ids_gets_codes():
    take("# Google_Product_Taxonomy_Version: 1\nToys\nToys > Kites\n")
    assert paths("google") == {"toys": "Toys", "kites": "Toys > Kites"}


def test_bad_rows_are_refused_alone_and_can_be_mended():
    content = (
        "code,parent,name,position\nok,,Fine,\na,b,A,\nb,a,B,\nlost,nowhere,L,\n,,No code,\n"
        "ok2,,One,\nok2,,Other,\nlate,,Late,soon\n"
    )
    report = load(content, what="categories", refused=(file := io.BytesIO()))
    assert refusals(report) == [
        (3, "parent", "cycle"),
        (4, "parent", "cycle"),
        (5, "parent", "unknown_reference"),
        (6, "code", "invalid"),
        (8, "name.en", "contradiction"),
        (9, "position", "invalid"),
    ]
    assert list(paths()) == ["ok"]
    assert [row[1] for row in csv_rows(file.getvalue())[1:]] == [
        *("a", "b", "lost", "", "ok2", "ok2", "late")
    ]


@pytest.mark.parametrize(
    ("on_error", "expected", "codes"),
    [("row", (1, 0, 0, 1), ["a"]), ("cell", (2, 0, 0, 0), ["a", "b"]), ("file", (0, 0, 0, 1), [])],
)
def test_what_a_bad_value_costs_is_the_same_in_the_preview(on_error, expected, codes):
    content, options = "code,importance\na,1\nb,99\n", {"what": "attributes", "on_error": on_error}
    assert counts(load(content, dry_run=True, **options)) == expected
    assert not Attribute.objects.exists()
    assert counts(load(content, **options)) == expected
    assert [each.code for each in Attribute.objects.all()] == codes


def test_a_preview_shows_old_and_new_values():
    take("code,name\nw,Wine\n", what="categories")
    report = take("code,name\nw,Wines\n", what="categories", dry_run=True)
    assert report.changes[0]["fields"] == [{"field": "name.en", "old": "Wine", "new": "Wines"}]
    assert paths() == {"w": "Wine"}


@pytest.mark.parametrize(
    ("mode", "name", "unit", "options"),
    [
        ("merge", {"en": "Hue", "es": "Color", "fr": "Teinte"}, "x", ["red", "blue", "green"]),
        ("fill", {"en": "Colour", "es": "Color", "fr": "Teinte"}, "x", ["red", "blue"]),
        ("replace", {"en": "Hue", "fr": "Teinte"}, None, ["red", "green"]),
    ],
)
def test_the_modes(mode, name, unit, options):
    take("code,name,name.es,unit,options\nc,Colour,Color,x,red|blue\n")
    take("code,name,name.fr,unit,options\nc,Hue,Teinte,,red|green\n", mode=mode)
    found = attribute("c")
    assert (found["name"], found.get("unit"), found["type"]) == (name, unit, "select")
    assert [option["code"] for option in found["options"]] == options


def test_unknown_codes_can_be_skipped_and_a_value_cleared():
    take("code,unit,group\nvolts,V,power\n", what="attributes")
    report = take("code,group\nvolts,<clear>\namps,\n", what="attributes", new="skip")
    assert (report.updated, report.skipped) == (1, 1)
    assert (attribute("volts")["type"], attribute("volts").get("group")) == ("number", None)


def test_types_are_read_as_people_write_them():
    content = "Attribute;Label;Data type\na;A;Yes/No\nb;B;Multi-select\nc;C;Decimal\nd;D;blob\n"
    report = load(content)
    assert dict(Attribute.objects.values_list("code", "type")) == {
        "a": "boolean",
        "b": "multi_select",
        "c": "number",
    }
    assert report.errors[0].message.startswith('"blob" is not a type of attribute. Use one of text')


def test_an_attribute_with_values_keeps_its_type():
    put({"code": "A1", "name": "Apple", "attributes": {"size": "big"}})
    report = load("code,type\nsize,number\n", what="attributes")
    assert "Convert them instead" in report.errors[0].message
    assert stored("A1")["attributes"] == {"size": "big"}


def test_options_may_have_a_file_of_their_own():
    take("code,type\ncolour,select\n", what="attributes")
    content = "attribute,code,name\ncolour,r,Red\nsize,s,Small\n"
    report = load(content, what="attributes", create_missing=False)
    assert refusals(report) == [(3, "attribute", "unknown_reference")]
    assert attribute("colour")["options"] == [{"code": "r", "name": {"en": "Red"}, "position": 0}]


def test_columns_can_be_mapped_and_numbers_stay_codes():
    book = workbook(
        ["Our groups"], [], ["Nr", "Above", "Text"], [10, "", "Tools"], [11, 10, "Saws"]
    )
    mapping = {"Nr": "code", "Above": "parent", "Text": "name"}
    take(book, mapping, what="categories", constants={"tree": "shop"})
    assert paths("shop") == {"10": "Tools", "11": "Tools > Saws"}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("colour,size\nred,s\n", {}, "No column holds the category's code or path"),
        ("code,name,name\na,b,c\n", {}, 'The columns "name" and "name" both go to name.en'),
        ("code\na\n", {"mapping": {"code": "price"}}, '"price" is not a column target here'),
        ("code\na\n", {"mapping": {"nr": "code"}}, 'The file has no column "nr"'),
        ("code\na\n", {"needs_review": True}, "cannot wait for review"),
        ("code\na\n", {"deactivate_missing": "farm"}, "deactivates nothing"),
        (TAXONOMY, {"what": "attributes"}, "Import it as categories, not as attributes"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, options, message):
    with pytest.raises(HubError, match=message):
        load(content, **{"what": "categories", **options})


def test_articles_with_a_parent_and_a_category_are_not_taken_for_categories():
    take("code,name,parent,category\nA1,Apple,,Fruit\n")
    assert stored("A1")["categories"] == {"main": ["fruit"]}


@pytest.mark.parametrize("format", ["csv", "xlsx", "jsonl"])
def test_an_export_comes_back_the_same_into_this_hub_and_an_empty_one(format):
    many = [{"code": f"o{n}", "name": {"en": "x" * 900, "nl": "y"}} for n in range(50)]
    attributes = [
        {"code": "name", "type": "reference", "field": "name", "name": {"en": "Name", "fr": "Nom"}},
        {"code": "tone", "type": "select", "options": many, "group": "looks", "importance": 3},
        {"code": "size", "type": "multi_select", "options": [{"code": "a,b", "name": "a,b"}]},
        {"code": "heat", "type": "range", "unit": "°C", "position": -2, "metadata": {"x": [1.5]}},
    ]
    categories = [
        {"code": "007", "name": "=1+1", "required_attributes": ["heat", "tone"]},
        {"code": "-b", "parent": "007", "name": {"pt-BR": "A > B"}, "description": "<clear>"},
        {"code": "007", "tree": "web", "seo_title": "Shop", "position": 4},
    ]
    for kind, records in ("attribute", attributes), ("category", categories):
        assert upsert_records(kind, records, TESTS, create_missing=True).errors == []
    before = read_records("attribute"), read_records("category")
    files = [dump(format, what=what) for what in ("attributes", "categories")]

    assert [counts(take(file)) for file in files] == [(0, 0, 4, 0), (0, 0, 3, 0)]
    for model in Category, AttributeOption, Attribute:
        model.objects.all().delete()
    assert [counts(take(file)) for file in files] == [(4, 0, 0, 0), (3, 0, 0, 0)]
    assert (read_records("attribute"), read_records("category")) == before


def test_an_export_gives_each_category_below_its_parent_with_its_path():
    take("path\nWine > Red\nFruit\n")
    lines = dump("jsonl", what="categories").splitlines()
    assert [json.loads(line)["path"] for line in lines] == ["Wine", "Wine > Red", "Fruit"]


@pytest.mark.slow
def test_the_real_google_taxonomy(samples):
    content = (samples / "google_taxonomy_with_ids.en-US.txt").read_bytes()
    assert counts(take(content)) == (5595, 0, 0, 0)
    found = paths("google")
    assert found["421"].endswith("Alcoholic Beverages > Wine")
    assert max(path.count(" > ") for path in found.values()) + 1 == 7
    for again in content, dump("csv", what="categories"), dump("xlsx", what="categories"):
        assert counts(take(again, what="categories")) == (0, 0, 5595, 0)


def test_headers_say_which_level_is_the_top():
    take("Subgroup,Main group\nSoft cheese,Dairy\n", what="categories")
    assert category("soft-cheese")["parent"] == "dairy"
