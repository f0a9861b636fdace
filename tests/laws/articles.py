"""Generated articles. Between them they use every key of the document."""

from datetime import timedelta
from functools import cache

from django.utils import timezone
from hypothesis import strategies as st

from tests.builders import full_document

CODES = ["A", "B", "C", "D", "E", "F"]
LISTS = ["default", "trade"]
UNITS = ["base", "inner", "case"]
TIERS = [None, "1", "10", "100"]
BASES = [{}, {"price_quantity": "100"}, {"per": "kg"}, {"per": "g", "price_quantity": "100"}]
NO_END = "9999-12-31"


@cache
def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


STARTS = [-40, -20, 0, 20, 40]
ENDS = [-30, -10, 10, 30, 50]
amounts = st.integers(1, 9999).map(lambda cents: f"{cents // 100}.{cents % 100:02}")
masses = st.sampled_from([("500", "g"), ("700", "g"), ("1", "kg"), ("1000", "g"), ("5", "kg")])
contents = masses.map(lambda each: {"quantity": each[0], "unit": each[1]})


@st.composite
def periods(draw):
    """The periods of one tier's rates, which do not overlap."""
    starts = sorted(draw(st.sets(st.sampled_from([-99, *STARTS]), min_size=1, max_size=3)))
    found = []
    for start, following in zip(starts, [*starts[1:], 99], strict=True):
        ends = [day(end) for end in ENDS if start < end < following]
        end = draw(st.sampled_from([None, None, *ends, *([NO_END] * (following == 99))]))
        found.append({"valid_from": None if start == -99 else day(start), "valid_to": end})
    return found


stated_amounts = st.fixed_dictionaries(
    {},
    optional={
        "cost": amounts,
        "vat_percent": st.sampled_from(["7", "21"]),
    },
)
prices = st.sampled_from(["price"] * 5 + ["cost", "on_request"]).flatmap(
    lambda name: st.fixed_dictionaries({name: st.just(True) if name == "on_request" else amounts})
)


@st.composite
def rates(draw):
    places = st.tuples(
        st.sampled_from(["default", *LISTS]),
        st.sampled_from(["base", "base", *UNITS]),
        st.sampled_from([None, None, *TIERS]),
    )
    found = []
    for price_list, unit, tier in draw(st.lists(places, max_size=3, unique=True)):
        for period in draw(periods()):
            rate = {"price_list": price_list, "unit": unit, "min_quantity": tier, **period}
            rate |= draw(st.sampled_from([{}, *BASES])) | draw(stated_amounts) | draw(prices)
            if draw(st.integers(0, 7)) == 7:
                rate |= {"retail_price": draw(amounts), "recommended_price": draw(amounts)}
            found.append({key: value for key, value in rate.items() if value is not None})
    return found


def packs(inner):
    return [
        {"code": "inner", "quantity": inner},
        {"code": "case", "quantity": "4", "contains": "inner", "gross_weight_kg": "90"},
    ]


_DRAWN_APART = (
    *("code", "status", "variant_axes", "former_codes", "rates", "logistics_units"),
    *("content", "net_weight_kg", "name", "relations"),
)
_OTHER_KEYS = sorted(full_document().keys() - set(_DRAWN_APART))


@st.composite
def some_fields(draw, most=4):
    full = full_document()
    keys = draw(st.sets(st.sampled_from(_OTHER_KEYS), max_size=most))
    fields = {key: full[key] for key in sorted(keys)}
    if draw(st.booleans()):
        fields["relations"] = [{"type": "accessory", "code": draw(st.sampled_from(CODES))}]
    return fields


@st.composite
def articles(draw, code, *, with_fields=True):
    everything = with_fields and draw(st.booleans())
    full = {key: value for key, value in full_document().items() if key in _OTHER_KEYS}
    return {
        "code": code,
        "name": {"en": f"Article {code}", "es": f"Artículo {code}"},
        "status": draw(st.sampled_from(["active", "active", "draft", "inactive"])),
        "content": draw(contents),
        "logistics_units": packs("3"),
        "rates": draw(rates()),
        **draw(st.sampled_from([{}, {"variant_axes": ["origin"]}, {"net_weight_kg": "0.8"}])),
        **(full if everything else draw(some_fields()) if with_fields else {}),
    }


@st.composite
def variants(draw, code, parent):
    own = st.fixed_dictionaries(
        {}, optional={"content": contents, "logistics_units": st.just(packs("5")[:1])}
    )
    return {
        "code": code,
        "parent": parent,
        "rates": draw(rates()),
        **draw(own),
        **draw(some_fields(2)),
        "attributes": {"origin": code},
    }
