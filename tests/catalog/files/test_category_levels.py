import io

import pytest

from catalog.files.inspecting import inspect_file
from catalog.models import Category
from tests.builders import attribute, stored
from tests.catalog.files.making import take

BRIE = "Item No,Title,Subgroup,Main group\nBR-1,Brie,Soft cheese,Dairy\n"


def path():
    names, category = [], Category.objects.get(code=stored("BR-1")["categories"]["main"][0])
    while category:
        names, category = [category.name["en"], *names], category.parent
    return " > ".join(names)


def test_headers_say_their_level():
    take(BRIE)
    assert path() == "Dairy > Soft cheese"


def test_a_mapping_keeps_the_order_given():
    take(
        BRIE, {"Item No": "code", "Title": "name", "Subgroup": "category", "Main group": "category"}
    )
    assert path() == "Soft cheese > Dairy"


def test_the_wizard_lists_the_levels_from_the_top():
    columns = [column for column, _ in inspect_file(io.BytesIO(BRIE.encode())).mapping]
    assert columns == ["Item No", "Title", "Main group", "Subgroup"]


@pytest.mark.parametrize(
    "headers",
    [
        "Main group,Group,Subgroup",
        "Main category,Category,Sub-category",
        "Category,Subcategory,Sub-subcategory",
        "Grupo principal,Familia,Subfamilia",
        "Groupe principal,Famille,Sous-famille",
        "Hauptgruppe,Warengruppe,Untergruppe",
        "Gruppo principale,Gruppo,Sottogruppo",
        "Grupo principal,Grupo,Subgrupo",
        "Hoofdgroep,Groep,Subgroep",
        "Grupa główna,Grupa,Podgrupa",
        "Category 1,Category 2,Category 3",
        "Level 1,Level 2,Level 10",
        "Kategorie Ebene 1,Kategorie Ebene 2,Kategorie Ebene 3",
        "Category,Subcategory 1,Subcategory 2",
    ],
)
@pytest.mark.parametrize("order", [(2, 1, 0), (1, 2, 0)])
def test_levels_in_any_language_and_order(headers, order):
    rows = [headers.split(","), ["Dairy", "Cheese", "Soft"]]
    header, cells = (",".join(row[place] for place in order) for row in rows)
    take(f"SKU,Title,{header}\nBR-1,Brie,{cells}\n")
    assert path() == "Dairy > Cheese > Soft"


def test_each_sublevel_follows_its_own_level():
    take("SKU,Title,Categoría,Subcategoría,Familia,Subfamilia\nBR-1,Brie,A,B,C,D\n")
    assert path() == "A > B > C > D"


def test_a_lone_group_price_levels_and_attributes_are_no_categories():
    assert take("SKU,Title,Group\nBR-1,Brie,Cheese\n").unread_columns == ["Group"]
    assert len(take("SKU,Title,Level 1,Level 2\nBR-1,Brie,4.50,4.20\n").unread_columns) == 2
    attribute("group", "text")
    take("SKU,Title,Group,Subgroup\nBR-1,Brie,B,Soft\n")
    assert (path(), stored("BR-1")["attributes"]) == ("Soft", {"group": "B"})
