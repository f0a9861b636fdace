from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.documents import packaging
from catalog.problems import Refused

JUICE = {
    "content": {"quantity": "200", "unit": "ml"},
    "net_weight_kg": "0.21",
    "logistics_units": [
        {"code": "tray", "quantity": "6"},
        {"code": "outer", "quantity": "6", "contains": "tray", "net_weight_kg": "7.5"},
        {"code": "pallet", "quantity": "16", "contains": "outer"},
    ],
}


def test_584_cartons_are_a_pallet_a_tray_and_two_cartons():
    parts = packaging.cascade(JUICE, Fraction(584), "base")
    assert parts == {"pallet": 1, "outer": 0, "tray": 1, "base": 2}


def test_equivalents_are_exact():
    assert packaging.equivalents(JUICE, Fraction(1), "outer") == {
        "base": 36,
        "tray": 6,
        "outer": 1,
        "pallet": Fraction(1, 16),
    }


def test_alternatives_side_by_side_cascade_by_size():
    units = [{"code": "box", "quantity": "4"}, {"code": "crate", "quantity": "10"}]
    parts = packaging.cascade({"logistics_units": units}, Fraction(7), "box")
    assert parts == {"crate": 2, "box": 2, "base": 0}


def test_an_unknown_unit_is_refused_with_those_that_exist():
    with pytest.raises(Refused, match="It has: base, tray, outer, pallet"):
        packaging.base_quantity(JUICE, "crate")


def test_a_weight_comes_from_the_outermost_level_that_states_one():
    weights = [packaging.net_weight_kg(JUICE, unit) for unit in ("tray", "outer", "pallet")]
    assert weights == [Fraction("1.26"), Fraction("7.5"), 120]


@pytest.mark.parametrize(("unit", "weight"), [("lb", Fraction("0.90718474")), ("l", None)])
def test_a_content_gives_a_weight_only_if_it_is_a_mass(unit, weight):
    assert packaging.net_weight_kg({"content": {"quantity": "2", "unit": unit}}) == weight


def test_a_pack_is_measured_in_what_its_content_allows():
    measured = [packaging.measured(JUICE, "tray", each) for each in ("l", "g", "dozen", "m")]
    assert measured == [Fraction("1.2"), 1260, Fraction(1, 2), None]


def test_volume_is_derived_from_the_sizes_unless_it_is_stated():
    sizes = {"length_mm": "100", "width_mm": "200", "height_mm": "50"}
    assert packaging.with_derived(sizes)["volume_m3"] == "0.001"
    assert packaging.with_derived({**sizes, "volume_m3": "0.002"})["volume_m3"] == "0.002"


@st.composite
def packs(draw):
    units = []
    for number in range(draw(st.integers(0, 5))):
        quantity = draw(st.decimals("0.25", 50, places=2) | st.integers(1, 24))
        inside = draw(st.sampled_from(["base", *(unit["code"] for unit in units)]))
        units.append({"code": f"u{number}", "quantity": str(quantity), "contains": inside})
    return units


@given(packs(), st.fractions(0, 100_000, max_denominator=1000), st.data())
def test_a_cascade_adds_up_to_its_input(units, quantity, data):
    sizes = {"base": Fraction(1)}
    for unit in units:
        sizes[unit["code"]] = Fraction(unit["quantity"]) * sizes[unit["contains"]]
    asked = data.draw(st.sampled_from(list(sizes)))
    parts = packaging.cascade({"logistics_units": units}, quantity, asked)
    assert sum(count * sizes[code] for code, count in parts.items()) == quantity * sizes[asked]
    rest = parts.pop("base")
    assert all(count >= 0 and count.denominator == 1 for count in parts.values())
    assert all(0 <= rest < sizes[code] for code in parts)
