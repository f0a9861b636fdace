import gzip

import pytest

from catalog.models import Category
from catalog.problems import HubError
from tests.catalog.files.making import catalogue, counts, load, take

HEADER = "Item No,Title,Cost price,Net price\n"
CUT = f"{HEADER}F-1,Fig,2.00,3.00\nF-2,Lime,1.00,1.50\nF-3,Pear,1.20,1.80\nF-4,Plum,1"


@pytest.mark.parametrize(
    "content",
    [
        CUT,
        CUT.replace("\n", "\r\n"),
        CUT.replace("F-2", "Citrus\n\nF-2"),
        f"Orchard,Spring\n\n{CUT}",
        f"{HEADER}F-4,Plum,1",
        CUT.replace("Plum,1", '"Plum, r'),
        CUT.removesuffix("4,Plum,1"),
        gzip.compress(CUT.encode()),
        CUT.encode("utf-16"),
    ],
    ids=range(9),
)
def test_a_file_that_ends_in_the_middle_of_a_row_is_refused(content):
    with pytest.raises(HubError, match="cut off"):
        load(content)
    assert catalogue() == {}


def test_a_full_list_that_is_cut_off_deactivates_nothing():
    take(f"{CUT}0.00,14.50\nF-5,Sloe,4,6\n", constants={"supplier": "orchard"})
    before = catalogue()
    with pytest.raises(HubError, match="middle of row 5"):
        load(CUT, deactivate_missing="orchard", confirm=9)
    assert catalogue() == before


def test_a_file_of_categories_that_is_cut_off_is_refused():
    with pytest.raises(HubError, match="cut off"):
        load("code,name,parent\nfruit,Fruit,\nplums,Plu", what="categories")
    assert not Category.objects.exists()


@pytest.mark.parametrize(
    ("content", "created"),
    [
        (f"{CUT}\n", 4),
        (f"{CUT},2", 4),
        (f"{CUT},2\n,", 4),
        (CUT.replace("1.00,1.50", "1.00"), 4),
        ("Item No,Title,Cost price,\nF-4,Plum,1", 1),
    ],
)
def test_whole_and_ragged_files_go_in(content, created):
    assert counts(take(content)) == (created, 0, 0, 0)
