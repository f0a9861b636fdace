from decimal import Decimal
from itertools import permutations

import pytest

from connectors.consignly.conversions import Conversions
from connectors.consignly.sandbox_products import conversion, product
from connectors.core.codes import Codes

CARTON = conversion("Each", "Carton", 12, 12)


def nest(*conversions, mapped=()):
    found = Conversions(product("P", "Product", unitConversions=conversions), Codes(mapped))
    units = {unit["code"]: (unit["quantity"], unit["contains"]) for unit in found.units.values()}
    return units, [warning.field for warning in found.warnings]


def test_a_chain_with_branches_nests_the_same_in_any_order():
    conversions = [
        CARTON,
        conversion("Carton", "Gift Box", 2, 24),
        conversion("Carton", "Virtual pallet", 40, 480),
        conversion("Each", "Virtual pallet", 480, 480),
    ]
    units = {"carton": ("12", None), "gift-box": ("2", "carton"), "pallet": ("40", "carton")}
    for order in permutations(conversions):
        assert nest(*order) == (units, [])


@pytest.mark.parametrize(
    ("broken", "outer"),
    [
        (conversion("Tray", "Outer", 4, 48), ("48", None)),
        (conversion("Carton", "Outer", 4, 50), ("50", None)),
        (conversion("Carton", "Outer", 0, 48), ("48", None)),
        (conversion("Outer", "Outer", 1, 48), ("48", None)),
        (conversion("Tray", "Outer", 4, None), None),
        (conversion("Carton", "Outer", -1, "many"), None),
    ],
)
def test_a_broken_conversion_is_counted_in_items_or_left_out(broken, outer):
    units, warned = nest(broken, CARTON)
    assert (units["carton"], units.get("outer")) == (("12", None), outer)
    assert warned == ["logistics_units.outer"]


def test_a_loop_ends():
    loop = conversion("Tray", "Outer", 2, None), conversion("Outer", "Tray", 2, None)
    assert nest(*loop)[0] == {}


def test_contradicting_and_reversed_conversions_are_reported():
    outers = conversion("Carton", "Outer", 4, 48), conversion("Each", "Outer", 50, 50)
    units, warned = nest(CARTON, *outers, conversion("Carton", "Each", 1, 1))
    assert units["outer"] == ("4", "carton")
    assert warned == ["logistics_units.outer", "logistics_units"]


def test_a_rounded_item_rate_still_nests():
    third = conversion("Carton", "Bundle", Decimal("0.333333"), 4)
    assert nest(CARTON, third)[0]["bundle"] == ("0.333333", "carton")


def test_a_named_unit_wins_over_a_metric_type_that_says_pallet():
    assert nest({**CARTON, "outputMetricType": 2}) == ({"carton": ("12", None)}, [])


def test_codes_are_mapped_and_never_clash():
    others = [conversion("Each", name, 5, 5) for name in ("Base", "Pallet", "Virtual pallet")]
    units, _ = nest(CARTON, *others, mapped=[("units", "case", "Carton")])
    assert units.keys() == {"case", "base-2", "pallet", "pallet-2"}
