import io

import pytest

from catalog.files.inspecting import inspect_file
from catalog.files.options import ImportOptions, Question
from catalog.problems import HubError
from tests.builders import stored
from tests.catalog.files.making import counts, load, take

MAPPING = {"Ref": "code", "Text": "name", "EK": "rates.default.cost", "VK": "rates.default.price"}
RENAMED = "Ref;Text;EK neu;VK\nA;Lamp;6;9\n"


@pytest.fixture(autouse=True)
def profile(database):
    take("Ref;Text;EK;VK\nA;Lamp;5;8\n", MAPPING, save_profile="lumen")


def amounts():
    (rate,) = stored("A")["rates"]
    return rate["cost"], rate["price"]


@pytest.mark.parametrize("options", [{}, {"dry_run": True}, {"profile": "lumen"}])
@pytest.mark.parametrize(
    "content", [RENAMED, "Ref;Text;VK\nA;Lamp;9\n", "Ref;Text;EK 2090;VK 2090\nA;Lamp;6;9\n"]
)
def test_a_profile_that_nearly_fits_is_named_with_the_missing_column(content, options):
    with pytest.raises(HubError, match=r'profile "lumen".* no column "EK"'):
        load(content, **options)
    assert amounts() == ("5", "8")


def test_the_renamed_column_can_be_mapped_again():
    take(RENAMED, {"EK neu": "rates.default.cost"}, profile="lumen", save_profile="lumen")
    assert amounts() == ("6", "9")
    assert take(RENAMED).detected["profile"] == "lumen"


def test_a_mapping_or_no_profile_reads_the_file_without_it():
    take(RENAMED, {"Ref": "code", "EK neu": "rates.default.cost"})
    assert amounts() == ("6", "8")
    take("Ref;Text;EK\nA;Lamp;7\n", profile="")
    assert amounts() == ("7", "8")


def test_the_wizard_asks_and_then_offers_what_is_left_of_the_mapping():
    with pytest.raises(Question) as asked:
        inspect_file(io.BytesIO(RENAMED.encode()))
    assert (asked.value.option, asked.value.choices) == ("profile", ["lumen"])
    found = inspect_file(io.BytesIO(RENAMED.encode()), ImportOptions(profile="lumen"))
    assert [column for column, _ in found.mapping] == ["Ref", "Text", "VK"]


@pytest.mark.parametrize("content", ["Ref;EK\nA;6\n", "Ref;Text;Brand;EAN\nA;Lamp;Lux;\n"])
def test_a_file_that_shares_a_header_or_two_is_not_held_up(content):
    report = take(content)
    assert (counts(report), report.warnings) == ((0, 1, 0, 0), [])


def test_a_profile_that_would_add_nothing_is_only_named():
    take("SKU,Title,Price,Brand\nB,Bulb,2,Lux\n", save_profile="plain")
    (warning,) = take("SKU,Title,Price\nB,Bulb,3\n").warnings
    assert warning.reason == "profile_not_used"
    assert '"plain"' in warning.message
    assert '"Brand"' in warning.message


def test_a_profile_passed_over_for_new_columns_is_named():
    (warning,) = take("Ref;Text;EK;VK;Bin;Stock\nA;Lamp;6;9;B4;7\n").warnings
    assert "--profile lumen" in warning.message


def test_a_file_from_which_only_codes_are_read_is_refused_unless_it_has_a_use():
    content = "Item No,Tariff\nA,12\n"
    with pytest.raises(HubError, match=r'Only codes would be read.*"Tariff"'):
        load(content)
    assert counts(take(content, constants={"supplier": "lumen"})) == (0, 1, 0, 0)
    assert counts(take(content, deactivate_missing="lumen")) == (0, 0, 1, 0)


def test_a_date_beside_the_codes_is_no_more_than_codes():
    with pytest.raises(HubError, match=r'Only codes would be read.*Not read: "Betrag neu"'):
        load("Artikelnummer;Betrag neu;Gültig ab\nS8;0,13;2090-01-01\n")
