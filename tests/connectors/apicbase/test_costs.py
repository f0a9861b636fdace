"""For any article, a package and its kilogram or litre cost in Apicbase what they do in the hub."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from django.utils import timezone
from hypothesis import assume, given
from hypothesis import strategies as st

from catalog.documents import merging, packaging
from catalog.documents.validation import validate
from catalog.models import PriceList
from catalog.pricing import quote
from catalog.problems import Refused
from catalog.reading import resolve
from catalog.reference.snapshot import Reference
from connectors.apicbase.mapping import Offer
from connectors.apicbase.sandbox_rules import file_faults
from connectors.apicbase.settings import ApicbaseSettings
from connectors.core import wire
from connectors.core.codes import Codes
from connectors.core.connector import Subject
from tests.laws import articles as made

SETTINGS = ApicbaseSettings(
    client_id="id", client_secret="secret", customer_number="1", price_list="default"
)
SIZES = {
    "kg": ("kg", 1),
    "g": ("kg", Fraction("1e-3")),
    "mg": ("kg", Fraction("1e-6")),
    "\N{GREEK SMALL LETTER MU}g": ("kg", Fraction("1e-9")),
    "lb": ("kg", Fraction("0.45359237")),
    "oz": ("kg", Fraction("0.45359237") / 16),
    "l": ("l", 1),
    "cubic_centimeter": ("l", Fraction("1e-3")),
    "piece": ("piece", 1),
}
CONTENTS = ["500 g", "1.5 lb", "75 cl", "1 l", "1 piece", "7 piece", "2 dozen", "30 m"]
BASES = [
    {"per": "l"},
    {"per": "ml", "price_quantity": "100"},
    {"per": "lb"},
    {"per": "piece", "price_quantity": "100"},
]


def some(**choices):
    optional = {name: st.sampled_from(values) for name, values in choices.items()}
    return st.fixed_dictionaries({}, optional=optional)


@st.composite
def articles(draw):
    """Resolved, and one in three a variant."""
    contents = [dict(zip(("quantity", "unit"), c.split(), strict=True)) for c in CONTENTS]
    measures = some(content=contents, net_weight_kg=["0.5", "0.916"], variable_weight=[True])
    stated = some(net_weight_kg=["4.2", "5"], pieces=["60", "100"], orderable=[False])
    packs = [*made.packs("3"), {"code": "crate", "quantity": "20"}]
    rates = [{"price_list": "default", "price": draw(made.amounts), "min_quantity": "6"}]
    rates = draw(st.one_of(made.rates(), st.just(rates)))
    basis = draw(st.sampled_from([{}, {}, {"per": "kg"}, *BASES]))
    values = {
        "code": "A",
        "name": "A",
        **draw(measures),
        "logistics_units": [pack | draw(stated) for pack in packs],
        "rates": [basis | rate for rate in rates],
        "ordering": draw(some(unit=["inner", "case"], step=["2", "2.5", "6"], minimum=["10"])),
    }
    try:
        own = validate(merging.apply(None, values))
        if draw(st.integers(0, 2)):
            return resolve(own, None, Reference(None))
        variant = {"code": "B", "parent": "A", "rates": draw(made.rates()), **draw(measures)}
        return resolve(validate(merging.apply(None, variant)), own, Reference(None))
    except Refused:
        assume(False)


def held(package):
    """How much it holds, and of what: kilograms, litres or pieces."""
    measure, size = (
        held(package["package"]) if "package" in package else SIZES[package["unit_name"]]
    )
    return measure, size * Fraction(package["quantity"])


@given(articles())
def test_a_row_costs_what_the_price_look_up_says(article):
    reference, today = Reference(None), timezone.localdate()
    reference.add(PriceList(code="default"))
    context = SimpleNamespace(reference=reference, today=today, language="en", codes=Codes())
    offer = Offer(Subject(article, article), None, context, SETTINGS)
    rows = offer.rows(SETTINGS.every_customer()["1"])
    if offer.problems:
        return
    assert next(file_faults(wire.loads(wire.dumps(list(rows.values())))), None) is None
    for unit in packaging.equivalents(article, Fraction(1), "base"):
        row = rows.get(article["code"] + ("" if unit == "base" else f":{unit}"))
        count = Fraction(row.get("order_multiplier", 1) if row else 1)
        asked = quote(article, reference, day=today, unit=unit, quantity=count)
        if row is None:
            level = next(iter(packaging.chain(article, unit)), article)
            assert not (asked and asked.amount() and level.get("orderable", True))
            continue
        measure, amount = held(row["package_description"])
        priced = 1
        if row["price_type_code"]:
            assert SIZES[row["price_unit"]][0] == measure
            priced = amount / SIZES[row["price_unit"]][1]
        assert abs(Fraction(row["price"]) - asked.amount() / priced) <= Fraction("0.000500001")
        if known := packaging.measured(article, unit, measure):
            assert amount == pytest.approx(known, rel=0.01 if measure == "kg" else 0)
        assert measure != "piece" or not packaging.net_weight_kg(article, unit)
        ordering = article.get("ordering", {})
        ordered = packaging.contents(article, unit).get(ordering.get("unit", "base"))
        assert not ordered or count * ordered % Fraction(ordering.get("step", ordered)) == 0
