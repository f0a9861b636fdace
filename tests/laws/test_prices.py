"""The law of prices on single articles. With no database, it tries many more of them."""

from hypothesis import given
from hypothesis import strategies as st

from catalog.curation.bulk import BulkEdit
from catalog.curation.repricing import Repricing
from catalog.documents import merging
from catalog.documents.rate_placing import place_rates
from catalog.documents.validation import validate
from catalog.problems import Refused
from catalog.writing import Outcome
from catalog.writing.checks import amounts_not_in_force
from tests.laws import articles as made
from tests.laws.prices import Priced, check_raised, check_refused, given_prices


def valid(values):
    return validate(merging.apply(None, values))


priced = st.one_of(
    st.builds(Priced, made.articles("A", with_fields=False).map(valid), st.none()),
    st.builds(
        Priced, made.variants("B", "A").map(valid), made.articles("A", with_fields=False).map(valid)
    ),
)


@given(priced)
def test_the_look_up_agrees_with_the_model(article):
    article.check_against_the_model()


@given(priced, given_prices)
def test_a_price_goes_where_it_was_meant(before, row):
    rate = {"price_list": row.price_list, "unit": row.unit, "open_ended": True, **row.cells}

    warnings = []

    def written(own):
        patch = place_rates(own, before.parent, {"rates": [rate]}, warnings)
        return validate(merging.apply(own, patch))

    try:
        after = written(before.own)
    except Refused as refusal:
        check_refused(row, {problem.reason for problem in refusal.problems})
        return
    warnings += amounts_not_in_force(Outcome("", [], before=before.own, after=after))
    row.check(before, Priced(after, before.parent), {each.reason for each in warnings})
    assert written(after) == after


@given(
    priced,
    st.sampled_from([("price",), ("cost",), ("price", "cost")]),
    st.sampled_from([None, 0, 20, 25]),
)
def test_a_bulk_edit_raises_what_it_names_and_nothing_else(before, names, start):
    since = "" if start is None else made.day(start)
    edit = BulkEdit({}, (), Repricing("10", "0", names, "default", start=since))
    entry = {"base": before.parent, "follows": False} if before.parent else {}
    after = valid(edit.revised(before.own, entry))
    check_raised(before, Priced(after, before.parent), names, "default", start)
