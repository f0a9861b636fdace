"""Generated articles for the connectors: all that a mapping may lose, in any combination."""

from hypothesis import strategies as st
from stdnum import ean

from catalog.models import Category, CategoryTree
from tests.builders import attribute, every_attribute_type, full_document, put
from tests.laws import articles as made

CATEGORIES = {
    "drinks": None,
    "red-wine": "drinks",
    "white-wine": "drinks",
    "food": None,
    "fruit": "food",
}
_HAZARDS = [
    {"standard": "adr", "name": "3", "category": "F1"},
    {"standard": "adr", "name": "1.4"},
    {"standard": "imdg", "name": "3"},
    {"standard": "nz_ghs7", "name": "Flammable liquids", "category": "2"},
]
_UPLOAD = {"type": "picture", "file": "attachments/bottle.png"}
_DRAWN_APART = (
    *("code", "status", "variant_axes", "former_codes", "name", "gtin", "rates", "relations"),
    *("logistics_units", "content", "net_weight_kg", "categories", "dangerous_goods", "ordering"),
)


def create_reference_data():
    every_attribute_type()
    attribute("ean", "reference", field="gtin")
    tree = CategoryTree.objects.create(code="main")
    for code, parent in CATEGORIES.items():
        above = Category.objects.filter(code=parent).first()
        Category.objects.create(tree=tree, code=code, parent=above, name={"en": code.title()})
    lists = [{"price_list": code, "price": "1"} for code in made.LISTS]
    put(full_document() | {"rates": lists, "former_codes": []})
    put({"code": "RIO-075"}, mode=lambda stored, given: None)


def _gtin(code, level):
    digits = f"20{ord(code):05}{level:05}"
    return digits + ean.calc_check_digit(digits)


def _subsets(items, **sizes):
    return st.lists(st.sampled_from(items), unique_by=str, **sizes)


@st.composite
def packs(draw, code):
    inner = {"code": "inner", "quantity": "3"}
    case = {"code": "case", "quantity": "4", "contains": "inner"}
    big = {"code": "big-case", "type": "case", "quantity": "24"}
    flat = {"code": "case", "quantity": "15"}
    pallet = {"code": "pallet", "quantity": "40", "contains": "case"}
    shapes = [[inner, case, big, pallet], [inner, case], [flat, pallet], [flat, big], [flat], []]
    units = []
    for level, unit in enumerate(draw(st.sampled_from(shapes)), 1):
        details = {
            "gtin": st.just(_gtin(code, level)),
            "pieces": st.just(str(180 * level)),
            "box_type": st.just("COL"),
            "net_weight_kg": st.just(f"{level * 4}.2"),
            "gross_weight_kg": st.just(f"{level}900"),
            "length_mm": st.just("240"),
            "units_per_pallet": st.just("64"),
        }
        names = draw(_subsets(sorted(details), max_size=2))
        units.append(unit | {name: draw(details[name]) for name in names})
    return units


@st.composite
def rates(draw, units):
    """The usual shapes often, and any other now and then."""
    price = {"price_list": "default", "price": draw(made.amounts)}
    other = {"price_list": "default", "price": draw(made.amounts)}
    promotion = {"valid_from": made.day(-5), "valid_to": made.day(5)}
    usual = [
        [
            price
            | {"cost": "0.5", "vat_percent": "21", "retail_price": "99", "recommended_price": "98"}
        ],
        [price | {"unit": "case"}],
        [price, other | {"unit": "case"}],
        [price, other | {"min_quantity": "24"}],
        [price, other | promotion],
        [price | {"per": "kg"}],
        [price | {"min_quantity": "6"}],
        [price, other | {"price_list": "trade"}],
    ]
    found = draw(st.sampled_from(usual) | st.sampled_from(usual) | made.rates())
    return [rate for rate in found if rate.get("unit", "base") in ("base", *units)]


@st.composite
def articles(draw, code):
    full, units = full_document(), draw(packs(code))
    codes = [unit["code"] for unit in units]
    others = sorted(full.keys() - set(_DRAWN_APART))
    article = {key: full[key] for key in draw(st.just(others) | _subsets(others, max_size=5))}
    measures = [
        {"content": {"quantity": "75", "unit": "cl"}, "net_weight_kg": "0.745"},
        {"content": draw(made.contents)},
        {"content": {"quantity": "1", "unit": "piece"}, "net_weight_kg": "1.4"},
        {"net_weight_kg": "0.25"},
        {},
    ]
    goods = full["dangerous_goods"] | {
        "hazard_classes": draw(_subsets(_HAZARDS, min_size=1)),
        "hazard_statements": draw(_subsets(["H226", "H360FD", "EUH066"], min_size=1)),
    }
    orderings = [{"minimum": "6", "step": "2"}, *[full["ordering"]] * ("case" in codes)]
    optional = {
        "gtin": st.just(_gtin(code, 0)),
        "dangerous_goods": st.just(goods),
        "ordering": st.sampled_from(orderings),
        "variant_axes": st.just(["origin"]),
        "attachments": st.just([*full["attachments"], _UPLOAD]),
        "relations": st.sampled_from(made.CODES).map(lambda c: [{"type": "accessory", "code": c}]),
    }
    names = {"en": f"Article {code}", "es": f"Artículo {code}"}
    return {
        **article,
        "code": code,
        "status": draw(st.sampled_from([*["active"] * 6, "draft", "inactive"])),
        "name": draw(st.sampled_from([names, names, {"es": names["es"]}])),
        "categories": {
            "main": draw(_subsets(sorted(CATEGORIES), min_size=1, max_size=3)),
            "web": draw(_subsets(["gifts", "spain"])),
        },
        "logistics_units": units,
        "rates": draw(rates(codes)),
        **draw(st.sampled_from(measures)),
        **draw(st.fixed_dictionaries({}, optional=optional)),
    }


@st.composite
def variants(draw, code, parent):
    units = [unit["code"] for unit in parent.get("logistics_units", ())]
    own = {
        "name": st.just({"en": f"Variant {code}"}),
        "gtin": st.just(_gtin(code, 0)),
        "content": made.contents,
        "rates": rates(units),
        "logistics_units": st.just([{"code": "inner", "quantity": "5"}]),
        "warehouses": st.just(["north"]),
    }
    chosen = {name: draw(own[name]) for name in draw(_subsets(sorted(own), max_size=3))}
    return {"code": code, "parent": parent["code"], "attributes": {"origin": code}, **chosen}
