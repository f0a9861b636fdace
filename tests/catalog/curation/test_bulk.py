import pytest

from catalog import jobs
from catalog.curation.bulk import BulkEdit, FieldEdit
from catalog.curation.jobs import start_bulk_edit
from catalog.curation.repricing import Repricing
from catalog.models import Changeset, Job, Proposal
from catalog.problems import Refused
from catalog.rights import Rights
from catalog.writing.undo import undo
from tests.builders import TESTS, put, resolved, stored

pytestmark = pytest.mark.django_db

UP = Repricing(percent="3", step="0.01")


def rate(price, **fields):
    return {"price_list": "default", **fields, "price": price}


@pytest.fixture
def shirts():
    put(
        {
            "code": "P",
            "name": "Shirt",
            "labels": ["new"],
            "categories": {"main": ["shirts"]},
            "rates": [rate("10"), rate("9", price_list="trade")],
        },
        {"code": "P-S", "parent": "P"},
        {"code": "P-XL", "parent": "P", "labels": ["big"], "rates": [rate("12")]},
        {"code": "Q", "name": "Hat", "labels": ["sale"], "rates": [rate("5")]},
    )


def run(spec, *edits, repricing=None, rights=None):
    job = start_bulk_edit(BulkEdit(spec, edits, repricing), "Edit", "ana", rights or Rights())
    jobs.run(job.pk)
    job.refresh_from_db()
    return job


def prices(code):
    return [each["price"] for each in resolved(code)["rates"]]


def test_a_categorys_prices_rise_once_in_one_changeset_that_can_be_undone(shirts):
    result = run({"category": "shirts"}, repricing=UP).result
    assert (result["updated"], result["unchanged"]) == (2, 1)
    assert [prices(code) for code in ("P", "P-S", "P-XL", "Q")] == [
        ["10.3", "9.27"],
        ["10.3", "9.27"],
        ["12.36", "9.27"],
        ["5"],
    ]
    assert "rates" not in stored("P-S")
    changeset = Changeset.objects.get(pk=result["changeset"])
    assert (changeset.source, changeset.actor) == ("bulk_edit", "ana")
    undo(changeset, "ana")
    assert prices("P-XL") == ["12", "9"]


def test_a_job_that_runs_again_does_not_raise_a_price_twice(shirts):
    spec = {"or": [{"code": ["P-S", "Q"]}, {"code": "P", "rates.default.price": 10}]}
    job = run(spec, repricing=UP)
    Job.objects.filter(pk=job.pk).update(status="queued")
    jobs.run(job.pk)
    assert (prices("P-S"), prices("Q")) == (["10.3", "9.27"], ["5.15"])


def test_a_variant_selected_without_its_parent_starts_from_what_it_inherits(shirts):
    trade = Repricing(amount="-1", price_list="trade")
    run({"code": "P-S"}, FieldEdit("add", ("labels",), ["sale"]), repricing=trade)
    assert stored("P-S")["labels"] == ["new", "sale"]
    assert stored("P-S")["rates"] == [rate("8", price_list="trade")]
    assert prices("P") == ["10", "9"]


def test_a_variant_goes_on_inheriting_from_a_parent_that_is_edited_too(shirts):
    run(
        {"category": "shirts"},
        FieldEdit("set", ("brand",), "Norte"),
        FieldEdit("set", ("status",), "draft"),
        FieldEdit("add", ("labels",), ["sale"]),
    )
    assert stored("P-S") == {"code": "P-S", "status": "draft", "parent": "P"}
    assert (resolved("P-S")["brand"], stored("P-XL")["labels"]) == ("Norte", ["big", "sale"])


def test_removing_and_clearing(shirts):
    result = run(
        {"code": ["P-S", "Q"]},
        FieldEdit("remove", ("labels",), ["new", "sale"]),
        FieldEdit("set", ("rates",), None),
    ).result
    assert stored("Q") == {"code": "Q", "status": "active", "name": {"en": "Hat"}}
    assert [(each["code"], each["reason"]) for each in result["errors"]] == [("P-S", "inherited")]


def test_a_preview_writes_nothing(shirts):
    outcomes = BulkEdit({"code": "Q"}, repricing=UP).preview(Rights())
    assert [each.after["rates"] for each in outcomes] == [[rate("5.15")]]
    assert prices("Q") == ["5"]


def test_the_articles_are_selected_before_the_edit_changes_what_the_filter_selects(shirts):
    edit = BulkEdit({"status": "active"}, (FieldEdit("set", ("status",), "inactive"),))
    assert edit.run(TESTS, Rights()).updated == 4


def test_the_job_keeps_to_the_rights_of_who_started_it(shirts):
    result = run({"code": "Q"}, repricing=UP, rights=Rights(prices=False)).result
    assert result["errors"][0]["reason"] == "forbidden"
    assert (
        run({"code": "Q"}, repricing=UP, rights=Rights(needs_review=True)).result["proposed"] == 1
    )
    assert (prices("Q"), Proposal.objects.get().after["rates"]) == (["5"], [rate("5.15")])


@pytest.mark.parametrize(
    ("repricing", "price"),
    [
        (Repricing(percent="3"), "7.1585"),
        (Repricing(percent="10", step="0.01"), "7.65"),
        (Repricing(percent="3", step="0.05"), "7.15"),
        (Repricing(amount="-0.45", step="1"), "7"),
        (Repricing(percent="3", ending="0.99"), "7.99"),
        (Repricing(amount="1", ending="0.95"), "7.95"),
        (Repricing(percent="3", fields=("cost",)), "6.95"),
    ],
)
def test_rounding(repricing, price):
    assert repricing.applied([rate("6.95")]) == [rate(price)]


@pytest.mark.parametrize("repricing", [UP, Repricing(amount="-1")])
def test_a_price_is_not_taken_to_zero_or_below(repricing):
    with pytest.raises(Refused, match="would become"):
        repricing.applied([rate("0.004")])


def test_without_a_start_date_past_rates_stay_and_the_others_change_in_place():
    rates = [rate("1"), rate("2", valid_from="2020-01-01"), rate("3", valid_from="2999-01-01")]
    assert [each["price"] for each in UP.applied(rates)] == ["1", "2.06", "3.09"]


def test_with_a_start_date_a_promotion_is_split_and_the_standing_price_resumes_raised():
    promotion = rate("8", valid_from="2999-01-01", valid_to="2999-01-31")
    put({"code": "A", "name": "A", "rates": [rate("10"), promotion]})
    run({}, repricing=Repricing(percent="10", start="2999-01-15"))
    assert stored("A")["rates"] == [
        rate("10"),
        rate("8", valid_from="2999-01-01", valid_to="2999-01-14"),
        rate("8.8", valid_from="2999-01-15", valid_to="2999-01-31"),
        rate("11", valid_from="2999-02-01"),
    ]


def test_a_rate_that_ends_on_the_last_day_there_is_can_be_split():
    assert Repricing(amount="1", start="2999-01-01").applied(
        [rate("1", valid_to="9999-12-31")]
    ) == [
        rate("1", valid_to="2998-12-31"),
        rate("2", valid_from="2999-01-01", valid_to="9999-12-31"),
    ]


@pytest.mark.parametrize(
    ("rates", "repricing", "said"),
    [
        (
            [rate("0.012")],
            Repricing("5", step="0.01"),
            ["0.0126 for 0.012, but rounding makes it 0.01"],
        ),
        ([rate("0.1")], Repricing("3", step="0.01"), ["0.103 for 0.1, but rounding makes it 0.1"]),
        ([rate("0.04")], Repricing("3", ending="0.99"), ["rounding makes it 0.99"]),
        (
            [rate("2.4"), rate("2.1", min_quantity="10")],
            Repricing("3", ending="0.99"),
            ["for 2.4, but", "for 2.1, but", "two tiers: 2.4 and 2.1 both become 2.99"],
        ),
        (
            [rate("2"), rate("1.9", min_quantity="10")],
            Repricing("40", ending="0.99"),
            ["two tiers: 2 and 1.9 both become 2.99"],
        ),
        ([rate("48.6"), rate("40", min_quantity="10")], Repricing("3", ending="0.99"), []),
        ([rate("4.6")], Repricing(ending="0.99"), []),
    ],
)
def test_rounding_that_outweighs_the_change_or_joins_tiers_gets_a_warning(rates, repricing, said):
    put({"code": "A", "name": "A", "rates": rates})
    (outcome,) = BulkEdit({}, repricing=repricing).preview(Rights())
    warnings = [each["message"] for each in run({}, repricing=repricing).result["warnings"]]
    assert warnings == [each.message for each in outcome.warnings]
    assert [words in warning for words, warning in zip(said, warnings, strict=True)] == [
        True
    ] * len(said)


def test_a_price_is_raised_though_a_later_rate_gives_only_a_cost():
    cost = {"price_list": "default", "valid_from": "2020-01-01", "cost": "4"}
    assert UP.applied([rate("10"), cost]) == [rate("10.3"), cost]


@pytest.mark.parametrize("name", ["price", "cost"])
def test_a_raise_from_a_day_does_not_bring_back_a_replaced_vat_rate(name):
    first = rate("10", cost="10", vat_percent="19")
    vat = {"price_list": "default", "valid_from": "2020-01-01", "vat_percent": "21"}
    raised = {"price_list": "default", "valid_from": "2999-01-01", name: "11"}
    repricing = Repricing("10", fields=(name,), start="2999-01-01")
    assert repricing.applied([first, vat]) == [first, vat, raised]


def test_a_variants_amounts_meet_on_one_basis_by_the_content_that_it_inherits():
    cost = {"price_list": "default", "valid_from": "2999-01-01", "per": "kg", "cost": "4"}
    put(
        {"code": "P", "name": "Ham", "content": {"quantity": "500", "unit": "g"}},
        {"code": "P-1", "parent": "P", "rates": [rate("10"), cost]},
    )
    assert run({}, repricing=Repricing("10", start="2999-01-01")).result["errors"] == []
    assert stored("P-1")["rates"] == [rate("10"), rate("11", valid_from="2999-01-01", cost="2")]


def test_a_raised_cost_holds_through_a_change_of_price():
    cost = {"price_list": "default", "valid_to": "2999-03-31", "cost": "10"}
    first = rate("20", valid_from="2999-01-01", valid_to="2999-01-31")
    second = rate("21", valid_from="2999-02-01")
    raised = Repricing("10", fields=("cost",), start="2999-01-01").applied([cost, first, second])
    assert [each.get("cost") for each in raised] == ["10", "11", "11", None]
