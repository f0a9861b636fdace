"""A price from a file lands on the rate in force, or starts one that takes over its terms."""

from datetime import timedelta

import pytest
from django.utils import timezone

from catalog.documents import paths
from tests.api.conftest import api_with
from tests.builders import put, stored, write
from tests.catalog.admin.forms import article_url, edit, said
from tests.catalog.files.making import load, take
from tests.people import logged_in
from tests.prices import asked, rate

pytestmark = pytest.mark.django_db

PRICES = "Item No,Net price\n"
DATED = "Item No,Net price,Start date\n"
HAM = {"content": {"quantity": "500", "unit": "g"}}
PER_100_G = {"per": "g", "price_quantity": "100"}


def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


def article(code, *rates, **fields):
    put({"code": code, "name": code, "rates": list(rates), **fields})


def reasons(findings):
    return [each.reason for each in findings]


@pytest.mark.parametrize(
    "terms",
    [
        {"min_quantity": "1"},
        {"valid_from": "2024-03-01", "valid_to": "9999-12-31"},
        {"valid_from": "2024-03-01", "valid_to": "2099-12-31"},
        {"valid_from": "2024-03-01", "min_quantity": "1"},
        {"valid_to": "9999-12-31"},
    ],
)
def test_a_price_lands_on_the_rate_in_force(terms):
    article("FLR-1", rate("2.10", **terms))
    report = take(PRICES + "FLR-1,2.45")
    assert (report.updated, report.warnings, asked("FLR-1")) == (1, [], "2.45")
    assert stored("FLR-1")["rates"] == [rate("2.45", **terms)]
    assert take(PRICES + "FLR-1,2.45").unchanged == 1


def test_the_same_list_again_mends_a_price_that_was_left_beneath_another():
    article("FLR-1", rate("2.45"), rate("2.10", min_quantity="1"))
    assert take(PRICES + "FLR-1,2.45").updated == 1
    assert asked("FLR-1") == "2.45"


def test_after_an_expired_rate_a_new_one_starts_today_with_its_terms():
    ended = rate("2.1", valid_to="2023-06-30", vat_percent="7", **PER_100_G)
    article("FLR-1", ended, **HAM)
    take(PRICES + "FLR-1,2.45")
    new = rate("2.45", valid_from=day(0), vat_percent="7", **PER_100_G)
    assert stored("FLR-1")["rates"] == [ended, new]
    assert asked("FLR-1") == "12.25"


def test_a_price_for_today_leaves_one_that_is_still_to_start():
    article("A", rate("12", valid_from="2090-01-01"))
    take(PRICES + "A,10")
    assert (asked("A"), asked("A", date="2090-01-01")) == ("10", "12")


def test_a_price_that_has_already_ended_is_refused():
    article("A", rate("10"))
    report = load("Item No,Net price,End date\nA,8,2023-06-30")
    assert (report.updated, reasons(report.errors), asked("A")) == (0, ["expired"], "10")


def test_a_price_with_only_an_end_holds_from_today_and_then_the_old_one_returns():
    article("A", rate("10"))
    text = f"Item No,Net price,End date\nA,8,{day(5)}"
    take(text)
    assert [asked("A", date=day(n)) for n in (-1, 0, 5, 6)] == ["10", "8", "8", "10"]
    assert take(text).unchanged == 1


def test_a_new_list_leaves_a_promotion_be_and_says_so():
    article("A", rate("10"), rate("7", valid_from=day(-3), valid_to=day(3)))
    (warning,) = take(PRICES + "A,11").warnings
    assert warning.message == f"The price of 11 is stored, but 7 holds until {day(3)}."
    assert (asked("A"), asked("A", date=day(4))) == ("7", "11")


def test_a_rate_that_the_api_puts_beneath_another_gets_a_warning():
    article("A", rate("10", valid_from="2024-01-01"))
    assert reasons(put({"code": "A", "rates": [rate("11")]}).warnings) == ["not_in_force"]


def test_a_price_ends_on_request_unless_one_was_hidden_on_purpose():
    article("A", rate(on_request=True))
    article("B", rate("5", on_request=True))
    report = take(PRICES + "A,10\nB,6")
    assert (asked("A"), asked("B", "price", "on_request")) == ("10", (None, True))
    assert [(each.code, each.reason) for each in report.warnings] == [("B", "not_in_force")]


@pytest.mark.parametrize(
    ("basis", "price", "pack"), [(PER_100_G, "2.55", "12.75"), ({"per": "kg"}, "25", "12.5")]
)
def test_a_dated_price_takes_over_the_terms_of_the_one_before(basis, price, pack):
    article("HAM-1", rate("2.40", vat_percent="7", min_quantity="1", **basis), **HAM)
    take(DATED + f"HAM-1,{price},2090-02-01")
    assert asked("HAM-1", "price", "vat_percent", date="2090-02-01") == (pack, "7")
    assert stored("HAM-1")["rates"][1] == rate(
        price, vat_percent="7", min_quantity="1", valid_from="2090-02-01", **basis
    )


def test_a_price_per_kg_does_not_take_over_the_hundred_of_100_g():
    article("HAM-1", rate("2.40", **PER_100_G), **HAM)
    take("code,rates.default.price,rates.default.per\nHAM-1,25,kg")
    assert asked("HAM-1") == "12.5"


def test_a_dated_price_cuts_short_a_rate_with_an_end_and_leaves_its_cost():
    article("A", rate("10", cost="7", valid_from="2024-01-01", valid_to="2090-12-31"))
    take(DATED + "A,11,2090-02-01")
    take(DATED + "A,12,2090-02-01")
    days = "2090-01-31", "2090-02-01", "2091-01-01"
    answers = [asked("A", "price", "cost", date=each) for each in days]
    assert answers == [("10", "7"), ("12", "7"), ("12", None)]


def test_a_new_vat_rate_also_reaches_the_rates_that_took_over_the_old():
    article("A", rate("10", vat_percent="7"))
    take(DATED + "A,11,2090-02-01")
    take("Item No,VAT\nA,10")
    assert asked("A", "vat_percent") == asked("A", "vat_percent", date="2090-02-01") == ("10",)


def test_clearing_a_price_does_not_bring_back_the_one_before():
    article("A", rate("10"), rate("11", valid_from="2024-01-01"))
    take(PRICES + "A,<clear>")
    assert "rates" not in stored("A")


@pytest.mark.parametrize(
    ("row", "warned"), [("HAM-2,315,2090-02-01", True), ("HAM-2,3.25,2090-02-01", False)]
)
def test_the_preview_measures_a_dated_price_against_the_one_that_it_follows(row, warned):
    article("HAM-2", rate("3.15"))
    messages = [each.message for each in take(DATED + row, dry_run=True).warnings]
    assert (
        messages == ['The price moves by more than half: from "3.15" to "315". Check it.'] * warned
    )


@pytest.mark.parametrize(("price", "warnings"), [("24", []), ("2.4", ["suspicious"])])
def test_the_preview_compares_prices_on_one_basis(price, warnings):
    article("HAM", rate("2.4", **PER_100_G), **HAM)
    text = f"code,rates.default.price,rates.default.per\nHAM,{price},kg"
    assert reasons(take(text, dry_run=True).warnings) == warnings


def test_the_preview_measures_a_variants_first_price_against_the_inherited_one():
    article("CAP", rate("14"))
    put({"code": "CAP-R", "parent": "CAP"})
    assert reasons(take(PRICES + "CAP-R,140", dry_run=True).warnings) == ["suspicious"]


def test_a_cost_per_hundred_leaves_the_price_each():
    article("SCR", rate("0.12"))
    text = "Artikelnummer;EK;Preiseinheit\nSCR;8,50;100"
    take(text)
    assert asked("SCR", "cost", "price") == ("0.085", "0.12")
    assert take(text).unchanged == 1


@pytest.mark.parametrize(("grams", "cost"), [("800", "2.08"), ("700", "1.82")])
def test_a_cost_per_kg_leaves_the_price_each(grams, cost):
    article("HAM", rate("3"), content={"quantity": grams, "unit": "g"})
    take("code,rates.default.cost,rates.default.per\nHAM,2.60,kg")
    assert asked("HAM", "cost", "price") == (cost, "3")


def test_a_price_per_kg_leaves_the_cost_each_though_it_does_not_divide():
    article("HAM", rate("3", cost="2"), content={"quantity": "7", "unit": "kg"})
    put({"code": "HAM", "rates": [rate("0.5", per="kg")]})
    assert asked("HAM", "cost", "price") == ("2", "3.5")


def test_amounts_that_cannot_share_a_basis_are_refused():
    article("HAM", rate("3"))
    report = load("code,rates.default.cost,rates.default.per\nHAM,2.60,kg")
    assert (reasons(report.errors), asked("HAM")) == (["mixed_basis"], "3")


def test_a_basis_without_an_amount_changes_nothing():
    article("SCR", rate("0.12"))
    report = take("Artikelnummer;EK;Preiseinheit\nSCR;;100")
    assert (report.unchanged, reasons(report.warnings), asked("SCR")) == (1, ["no_amount"], "0.12")


def test_each_amount_follows_its_own_tiers_and_dates():
    for code in "ABC":
        article(code, rate("10", cost="7"))
    take("Item No,Cost price,From quantity\nA,5,100")
    take("Item No,Cost price,Start date\nB,8,2090-02-01")
    take(DATED + "C,11,2090-02-01")
    both = "price", "cost"
    assert (asked("A", *both), asked("A", *both, quantity=100)) == (("10", "7"), ("10", "5"))
    assert (asked("B", *both), asked("B", *both, date="2090-02-01")) == (("10", "7"), ("10", "8"))
    assert asked("C", *both, date="2090-02-01") == ("11", "7")


def test_a_dated_cost_does_not_end_with_a_promotion_that_starts_on_the_same_day():
    article("A", rate("10", cost="7"), rate("9", valid_from="2090-02-01", valid_to="2090-02-14"))
    take("Item No,Cost price,Start date\nA,8,2090-02-01")
    answers = [asked("A", "price", "cost", date=each) for each in ("2090-02-01", "2090-02-15")]
    assert answers == [("9", "8"), ("10", "8")]


def test_filling_sets_only_an_amount_that_has_no_rate_in_force():
    article("A", rate("10", min_quantity="1"))
    take("Item No,Net price,Cost price\nA,11,7", mode="fill")
    assert stored("A")["rates"] == [rate("10", min_quantity="1", cost="7")]


def test_a_bad_rate_is_still_refused_by_its_field():
    article("A", rate("10", min_quantity="1"))
    (error,) = write({"code": "A", "rates": [rate("x", open_ended=True)]}).errors
    assert error.field == "rates.default.price"


def test_a_new_row_in_the_form_takes_over_the_terms_that_it_leaves_empty():
    article("HAM", rate("2.40", vat_percent="7", **PER_100_G), **HAM)
    row = {"price_list": "default", "price": "2.55", "valid_from": "2090-02-01"}
    typed = {f"rates-1-{key}": value for key, value in row.items()} | {"rates-TOTAL_FORMS": 2}
    assert said(edit(logged_in("curator"), article_url("HAM"), typed)) == ["HAM has been saved."]
    assert asked("HAM", "price", "vat_percent", date="2090-02-01") == ("12.75", "7")


@pytest.mark.parametrize(
    ("terms", "today"), [({}, "11"), ({"valid_to": "2099-12-31"}, "10")], ids=["open", "promotion"]
)
def test_a_new_row_in_the_form_is_the_price_or_says_why_not(terms, today):
    article("A", rate("10", valid_from="2024-01-01", **terms))
    typed = {"rates-1-price_list": "default", "rates-1-price": "11", "rates-TOTAL_FORMS": 2}
    messages = said(edit(logged_in("curator"), article_url("A"), typed))
    warning = "The price of 11 is stored, but 10 holds until 2099-12-31."
    assert (asked("A"), messages[1:]) == (today, [warning] * bool(terms))


def test_the_work_for_one_code_grows_in_step_with_its_rows(monkeypatch):
    calls, real = [], paths.KEYED_LISTS["rates"]
    monkeypatch.setitem(paths.KEYED_LISTS, "rates", lambda rate: calls.append(1) or real(rate))

    def work(rows):
        calls.clear()
        for price in "5", "6":
            lines = (f"BOLT-{rows},Bolt,{tier + 2},{price}" for tier in range(rows))
            take("\n".join(["Item No,Title,From quantity,Net price", *lines]))
        assert len(stored(f"BOLT-{rows}")["rates"]) == rows
        return len(calls)

    assert work(400) <= 4 * work(100)


@pytest.mark.parametrize("end", [{}, {"valid_to": "2095-12-31"}])
def test_a_new_price_does_not_bring_back_a_replaced_vat_rate(end):
    cut = rate(vat_percent="5", valid_from="2089-07-01", valid_to="2090-06-30")
    article("FLR-1", rate("2.1", vat_percent="7", **end), cut)
    take(DATED + "FLR-1,2.45,2090-02-01")
    answers = [asked("FLR-1", "price", "vat_percent", date=f"2090-0{n}-01") for n in (1, 2, 7)]
    assert answers == [("2.1", "5"), ("2.45", "5"), ("2.45", "7")]


def test_a_price_that_ends_before_it_starts_is_refused():
    article("FLR-1", rate("2.1", valid_to="2095-12-31"))
    report = load("Item No,Net price,Start date,End date\nFLR-1,2.45,2090-02-01,2090-01-01\n")
    assert (report.errors[0].field[-8:], report.errors[0].reason) == ("valid_to", "invalid")
    assert stored("FLR-1")["rates"] == [rate("2.1", valid_to="2095-12-31")]


@pytest.mark.parametrize(
    ("end", "expected"), [("", ["7", "19", "19", "19"]), ("2090-06-30", ["7", "19", "19", "7"])]
)
@pytest.mark.parametrize("quantity", [1, 10])
def test_a_dated_vat_rate_reaches_the_prices_that_are_scheduled(end, expected, quantity):
    article("Q", rate("2", vat_percent="7"), rate("1.8", vat_percent="7", min_quantity="10"))
    take(DATED + "Q,2.2,2090-03-01")
    text = f"Item No,VAT,Start date,End date\nQ,19,2090-01-01,{end}\n"
    take(text)
    days = "2089-12-31", "2090-02-01", "2090-04-01", "2090-07-01"
    found = [asked("Q", "price", "vat_percent", date=each, quantity=quantity) for each in days]
    prices = ["2", "2", "2.2", "2.2"] if quantity == 1 else ["1.8"] * 4
    assert found == list(zip(prices, expected, strict=True))
    assert take(text).unchanged == 1


def test_a_new_vat_rate_leaves_a_later_return_to_the_old_one():
    later = [rate(vat_percent=vat, valid_from=f"209{n}-01-01") for n, vat in enumerate("57")]
    article("Q", rate("2", vat_percent="7"), *later)
    take("Item No,VAT\nQ,19\n")
    assert stored("Q")["rates"] == [rate("2", vat_percent="19"), *later]


def test_the_reply_to_one_write_has_its_warnings_and_can_be_written_back():
    article("HAM-1", rate("2.4", **PER_100_G), **HAM)
    api = api_with()
    reply = api.patch("articles/HAM-1/", {"rates": [rate("2.55", valid_from="2090-02-01")]}).json()
    assert [each["reason"] for each in reply["warnings"]] == ["other_basis"]
    assert api.put("articles/HAM-1/", reply).json() == api.get("articles/HAM-1/").json()


def test_a_new_tier_is_measured_against_the_price_beneath_it():
    article("HAM-2", rate("3.15"))
    reports = (
        take(f"Item No,Net price,Min quantity\nHAM-2,{price},10\n", dry_run=True)
        for price in ("315", "2.9")
    )
    assert [reasons(each.warnings) for each in reports] == [["suspicious"], []]


def test_a_promotion_across_a_change_of_cost_can_be_sent_again():
    costs = [
        rate(cost="1", valid_from="2090-01-01", valid_to="2090-01-15"),
        rate(cost="1.1", valid_from="2090-01-16", valid_to="2090-01-31"),
    ]
    article("FLR-1", rate("2.1"), *costs)
    text = "Item No,Net price,Start date,End date\nFLR-1,{},2090-01-01,2090-01-31\n"
    assert [take(text.format(price)).updated for price in ("1.9", "1.9", "1.8")] == [1, 0, 1]
    assert stored("FLR-1")["rates"] == [rate("2.1"), *(each | {"price": "1.8"} for each in costs)]


def test_a_cost_that_joins_a_rate_on_another_basis_says_so_and_means_the_same_again():
    later = rate("12", price_quantity="100", valid_from="2090-02-01")
    article("SCR", rate("0.12", cost="0.08"), later)
    text = "Item No,Cost price,Start date\nSCR,8.50,2090-02-01\n"
    assert reasons(take(text).warnings) == ["other_basis"]
    assert (take(text).unchanged, asked("SCR", "cost", date="2090-02-01")) == (1, ("0.085",))


@pytest.mark.parametrize("start", ["", "2089-06-01"])
def test_the_old_price_does_not_return_after_a_promotion(start):
    article("FLR-1", rate("2.1", valid_to="2095-12-31"))
    take("Item No,Net price,Start date,End date\nFLR-1,1.5,2090-03-01,2090-03-31\n")
    take(DATED + f"FLR-1,2.45,{start}")
    days = "2090-02-28", "2090-03-01", "2090-04-01"
    assert [asked("FLR-1", date=each) for each in days] == ["2.45", "1.5", "2.45"]


def test_a_period_that_holds_a_later_price_is_refused():
    first = rate("2.1", cost="1", valid_to="2090-03-15")
    article("FLR-1", first, rate("2.2", valid_from="2090-03-16"))
    report = load("Item No,Net price,Start date,End date\nFLR-1,1.5,2090-03-01,2090-03-31\n")
    assert reasons(report.errors) == ["overlap"]
