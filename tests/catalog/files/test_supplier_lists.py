"""What recurs with a supplier: profiles, matching, the preview, refused rows and full lists."""

import io
import json

import openpyxl
import pytest

from catalog.files.options import Question
from catalog.models import ImportProfile, Proposal
from catalog.problems import HubError
from tests.builders import put, stored
from tests.catalog.files.making import catalogue, counts, csv_rows, load, prices, take, workbook

MAPPING = {"Nr": "code", "Was": "name", "Netto": "rates.default.price"}
JANUARY = "Nr;Was;Netto;Notiz\nA;Oil;1,800;x\nB;Tea;a.A.;\n"


def save_acme(name="acme", **options):
    replacements = {"Netto": {"A.A.": ""}}
    take(
        JANUARY,
        MAPPING,
        constants={"supplier": name},
        decimal=",",
        replacements=replacements,
        save_profile=name,
        **options,
    )


def test_the_next_file_is_read_by_the_profile_that_its_headers_show():
    save_acme()
    report = take("February\n\nNETTO;Nr;Was;Notiz;Neu\n2,500;C;Salt;;\na.A.;D;Rice;;\n")
    assert (report.detected["profile"], stored("C")["supplier"]) == ("acme", "acme")
    assert prices() == {"A": "1.8", "C": "2.5"}


def test_other_files_and_those_that_decline_get_no_profile():
    take("code,name\nA,Oil\n", constants={"brand": "Acme"}, save_profile="plain")
    take("code,name,price,gtin\nB,Tea,1,\n")
    take("code,name\nC,Salt\n", profile="")
    assert [each.get("brand") for each in catalogue().values()] == ["Acme", None, None]


def test_between_two_profiles_the_user_chooses():
    save_acme()
    save_acme("bolt", change_supplier=True)
    with pytest.raises(Question, match='fits the profiles "acme", "bolt"'):
        load(JANUARY)
    take(JANUARY, profile="acme", change_supplier=True)
    assert stored("A")["supplier"] == "acme"


def test_what_is_given_beats_the_profile():
    save_acme(mode="fill")
    take("Nr;Was;Netto;Notiz\nA;Oil;3;Olive oil\n", {"Notiz": "name"}, profile="acme", mode="merge")
    assert (stored("A")["name"], prices()) == ({"en": "Olive oil"}, {"A": "3"})


def test_a_profile_answers_for_the_sheet_and_the_encoding():
    sheets = {"Old": [["code", "name"], ["O", "Old"]], "New": [["code", "name"], ["N", "New"]]}
    take(workbook(**sheets), sheet="New", save_profile="book")
    take(
        "Nr;Was;Netto\nA;Fűszer;1\n".encode("cp1250"), MAPPING, encoding="cp1250", save_profile="hu"
    )
    assert take(workbook(**sheets)).detected["sheet"] == "New"
    take("Nr;Was;Netto\nB;Fű;1\n".encode("cp1250"))
    take("Nr;Was;Netto\nC;Fű;1\n")
    assert stored("B")["name"] == stored("C")["name"] == {"en": "Fű"}


def test_a_profile_can_send_changes_to_review():
    save_acme(needs_review=True)
    report = take("Nr;Was;Netto;Notiz\nC;Salt;2;\n")
    assert (report.proposed, Proposal.objects.count(), catalogue()) == (1, 3, {})


@pytest.mark.parametrize(
    ("name", "message"), [("acne", 'Saved profiles: "acme"'), ("acme", "cannot be used")]
)
def test_an_unknown_or_broken_profile_is_refused(name, message):
    ImportProfile.objects.create(name="acme", options={"mapping": [["Nr"]]})
    with pytest.raises(HubError, match=message):
        load(JANUARY, profile=name)


@pytest.fixture
def articles():
    def article(code, supplier, supplier_code, **fields):
        rates = [{"price_list": "default", "price": "10"}]
        return {
            "code": code,
            "name": "Olive oil",
            "supplier": supplier,
            "supplier_code": supplier_code,
            "rates": rates,
            **fields,
        }

    put(
        article("A", "acme", "001", gtin="012345678905"),
        article("B", "bolt", "001"),
        article("C", "acme", "002", content={"quantity": "750", "unit": "ml"}),
    )


def test_rows_are_matched_on_the_suppliers_code(articles):
    report = load(
        "supplier_code,price\n001,11\n999,12\n,13\n",
        match_on="supplier_code",
        constants={"supplier": "acme"},
    )
    assert prices() == {"A": "11", "B": "10", "C": "10"}
    assert [(error.row, error.reason) for error in report.errors] == [
        (3, "no_match"),
        (4, "required"),
    ]


def test_a_code_that_two_suppliers_use_needs_the_supplier(articles):
    report = load("supplier_code,price\n001,11\n", match_on="supplier_code")
    assert 'Several articles have the supplier\'s code "001": "A", "B"' in report.errors[0].message


def test_rows_are_matched_on_the_gtin_in_any_length(articles):
    report = take("ean,price\n0012345678905,11\n2000000000015,12\n", match_on="gtin", new="skip")
    assert (report.updated, report.skipped) == (1, 1)
    assert (stored("A")["gtin"], prices()["A"]) == ("012345678905", "11")


def test_an_unmatched_row_adds_its_code_but_never_takes_over_an_article(articles):
    report = load("code,name,ean\nN,New,2000000000015\nB,Other,2000000000022\n", match_on="gtin")
    assert (counts(report), stored("B")["name"]) == ((1, 0, 0, 1), {"en": "Olive oil"})


def test_the_preview_shows_old_and_new_values(articles):
    report = take("code,name,price\nN,Tea,\nA,,12\nB,,10\n", dry_run=True)
    assert report.changes[0] == {
        "row": 3,
        "code": "A",
        "is_new": False,
        "fields": [{"field": "rates.default.price", "old": "10", "new": "12"}],
    }
    assert ([each["code"] for each in report.changes], report.warnings) == (["A", "N"], [])


def test_the_preview_points_out_suspicious_changes(articles):
    report = take(
        "code,name,price,gtin,content\nA,,15.01,2000000000015,\nB,Bolt,5,,"
        "\nC,Oliv. oil,4.99,,75 l\n",
        dry_run=True,
    )
    assert sorted((each.code, each.field) for each in report.warnings) == [
        ("A", "gtin"),
        ("A", "rates.default.price"),
        ("B", "name.en"),
        ("C", "content"),
        ("C", "rates.default.price"),
    ]
    assert 'The price moves by more than half: from "10" to "4.99". Check it.' in [
        each.message for each in report.warnings
    ]


def test_a_full_list_deactivates_only_after_a_preview(articles):
    content = "code,price\nA,11\n"
    with pytest.raises(HubError, match="Nothing was imported"):
        load(content, deactivate_missing="acme")
    preview = take(content, deactivate_missing="acme", dry_run=True)
    assert (preview.deactivated, [each.code for each in preview.warnings], prices()["A"]) == (
        1,
        ["C"],
        "10",
    )
    report = take(content, deactivate_missing="acme", confirm=1)
    assert counts(report) == counts(preview) == (0, 2, 0, 0)
    assert [each["status"] for each in catalogue().values()] == ["active", "active", "inactive"]


def test_a_full_list_does_not_deactivate_more_than_was_confirmed(articles):
    with pytest.raises(HubError, match="more than the 1 that were confirmed"):
        load("code,price\n", deactivate_missing="acme", confirm=1)


@pytest.mark.parametrize("mode", ["fill", "replace"])
def test_deactivating_changes_only_the_status_in_any_mode(articles, mode):
    before = stored("C")
    take("code,name\nA,Oil\n", deactivate_missing="acme", confirm=1, mode=mode)
    assert stored("C") == {**before, "status": "inactive"}


def test_refused_rows_and_parents_of_listed_variants_stay_active(articles):
    put({"code": "C-1", "parent": "C"}, {"code": "C-2", "parent": "C"})
    report = load("code,price\nA,free\nC-1,3\n", deactivate_missing="acme", dry_run=True)
    warnings = [(each.code, each.reason) for each in report.warnings]
    assert warnings == [("C-1", "suspicious"), ("C-2", "deactivated")]
    assert load("code\nA\nC\n", deactivate_missing="acme", dry_run=True).deactivated == 0


def test_refused_rows_can_be_mended_and_imported_again():
    refused = io.BytesIO()
    load(
        'Title\ncode;name;price;ean;brand\nA;Oil;1;;\nB;=1+1;free;"=""2000000000015""";<clear>\n',
        refused=refused,
    )
    assert csv_rows(refused.getvalue()) == [
        ["Reason for refusal", "code", "name", "price", "ean", "brand"],
        [
            'Row 4. Column "price": "free" is not a number. Write it like 1234.5.',
            "B",
            "'=1+1",
            "free",
            "'2000000000015",
            "<clear>",
        ],
    ]
    report = take(refused.getvalue().replace(b",free,", b",2,"))
    assert (report.unread_columns, prices()) == ([], {"A": "1", "B": "2"})
    assert (stored("B")["name"], stored("B")["gtin"]) == ({"en": "=1+1"}, "2000000000015")


def test_refused_rows_of_a_workbook_keep_their_types():
    refused = io.BytesIO()
    report = load(workbook(["code", "name", "price"], ["007", "", 1.125]), refused=refused)
    rows = list(openpyxl.load_workbook(refused).active.values)
    assert (report.refused_format, rows[1][1:]) == ("xlsx", ("007", None, 1.125))


def test_refused_documents_carry_their_reason():
    refused = io.BytesIO()
    load('{"code": "A", "name": "Oil"}\n{"code": "B"}\n', refused=refused)
    document = json.loads(refused.getvalue())
    assert document["Reason for refusal"] == "Row 2. name: The article has no name. Add one."
    assert take(json.dumps({**document, "name": "Tea"})).created == 1
