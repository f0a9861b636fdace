"""The sample articles. Every brand, company and barcode here is made up."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import count, product
from typing import Any

from django.utils import timezone
from stdnum import ean

from catalog.documents.schema import Values
from hub.demo.pictures import picture
from hub.demo.reference import LANGUAGES, table, translated

_DYES = {
    "white": "#ffffff",
    "navy": "#23355c",
    "olive": "#68713c",
    "rust": "#b2532d",
    "black": "#26272b",
}
# Millilitres, bottles a case, and the price against that of the first size.
_WINE_SIZES = [(750, 6, "1"), (375, 12, "0.6"), (1500, 3, "2.2")]
_OTHER_SIZES = [(330, 24, "1"), (500, 12, "1.4"), (1000, 6, "2.4")]


def sample_articles() -> dict[str, Values]:
    """By code, parents before their variants."""
    ranges = (_produce(), _drinks(), _clothing(), _breakers(), _cables(), _lamps())
    articles = {article["code"]: article for each in ranges for article in each}
    serials = count(1001)
    for position, article in enumerate(articles.values()):
        if "variant_axes" not in article:
            article["gtin"] = _gtin(next(serials))
            article["supplier_code"] = f"{40000 + 7 * position:06}"
            for unit in article.get("logistics_units", ())[:1]:
                unit["gtin"] = _gtin(next(serials))
        if position % 9 == 0:
            article["labels"] = ["new" if position % 2 else "bestseller"]
    _leave_work_to_do(articles)
    return articles


def _leave_work_to_do(articles: dict[str, Values]) -> None:
    """The gaps and slips of any real catalogue, for a visitor to find and mend."""
    for code, article in articles.items():
        if code.startswith("MCB-"):
            del article["description"]["es"]
        if code.startswith(("CAB-", "MCB-C", "LED-12", "LED-15", "FLE", "TRO")):
            article.pop("description", None)
        if code.startswith(("CAB-", "LED-15", "MCB-C2")):
            del article["attributes"]["voltage"]
        if code in ("CHE", "APN", "SWE"):
            del article["attributes"]["care"], article["attributes"]["material"]["es"]
    for code in ("LIM-BAG", "TON-500"):
        del articles[code]["categories"]
    for code in ("LED-9-4000", "CAB-5X6"):
        del articles[code]["net_weight_kg"]
    for code in ("APR-KG", "PLU-BAG", "STO-500", "WIT-330"):
        del articles[code]["name"]["es"], articles[code]["description"]["es"]
    for code in ("CUC-BIO", "SAN-375", "JPE-1000"):
        del articles[code]["description"], articles[code]["attachments"]
    del articles["ROS-750"]["attributes"]["alcohol"]
    del articles["POL-RUS-XL"]["attributes"]["size"]
    articles["MCB-B6-1P"]["etim"]["version"] = "10"
    articles["WSP-500"]["gtin"] = articles["WST-500"]["gtin"]
    articles["GAR-1500"]["rates"][0]["retail_price"] = "3.10"
    articles["LAG-330"]["rates"][2]["price"] = "18.40"
    del articles["CAR-BIO"]["rates"]
    for rate in articles["ONI-BAG"]["rates"]:
        rate["valid_to"] = f"{timezone.localdate().year - 1}-12-31"
    del articles["POT-BIO"]
    articles["10442"] = {**articles["GAL-KG"], "code": "10442"}
    articles["TOU-1500"]["status"] = "draft"
    articles["JTO-1000"]["status"] = "inactive"


def _gtin(serial: int) -> str:
    """From the range that GS1 keeps for use inside a company, so it names no real product."""
    digits = f"200{serial:09}"
    return f"{digits}{ean.calc_check_digit(digits)}"


def _money(amount: Decimal, factor: str | int = 1) -> str:
    return f"{amount * Decimal(factor):.2f}"


def _rates(price: Decimal, vat: int, **terms: str) -> list[dict[str, Any]]:
    terms = {"vat_percent": str(vat), **terms}
    amounts = {"cost": _money(price, "0.68"), "retail_price": _money(price, "1.75")}
    return [
        {"price_list": "default", "price": _money(price), **amounts, **terms},
        {"price_list": "trade", "price": _money(price, "0.92"), **terms},
    ]


def _packed(grams: int, pieces: int, a_pallet: int, kind: str = "case") -> Values:
    """An article's weight, its case and its pallet."""
    gross = f"{Decimal(grams * pieces) * Decimal('0.00108'):.2f}"
    case = {"code": "case", "type": kind, "quantity": pieces, "gross_weight_kg": gross}
    sizes = {"length_mm": 400, "width_mm": 300, "height_mm": 1500 * 8 // a_pallet}
    pallet = {"code": "pallet", "type": "pallet", "quantity": a_pallet, "contains": "case"}
    return {
        "net_weight_kg": str(Decimal(grams) / 1000),
        "logistics_units": [{**case, **sizes}, {**pallet, "orderable": False}],
    }


def _produce() -> Iterator[Values]:
    packings = [
        ("KG", "loose", "a granel", "kg", 1000, 10, "1"),
        ("BAG", "2 kg bag", "bolsa de 2 kg", "bag", 2000, 6, "2.15"),
        ("BIO", "organic, 500 g", "cultivo ecológico, 500 g", "tray", 500, 12, "0.95"),
    ]
    for row, (suffix, en, es, unit, grams, pieces, factor) in product(table("produce"), packings):
        yield {
            "code": f"{row['code']}-{suffix}",
            "name": {"en": f"{row['en']}, {en}", "es": f"{row['es']}, {es}"},
            "description": {
                "en": f"{row['en']} of class I, picked and packed in the same week.",
                "es": f"{row['es']} de categoría I. Recogida y envasado en la misma semana.",
            },
            "brand": "Huerta Clara",
            "supplier": "huerta",
            "base_unit": unit,
            "content": {"quantity": grams, "unit": "g"},
            "warehouses": ["cold"],
            "categories": {"main": [row["category"]], "shop": ["kitchen"]},
            "attributes": {
                "origin": row["origin"],
                "organic": suffix == "BIO",
                "storage": {"from": 8, "to": 12} if row["category"] == "salad" else [2, 6],
            },
            **_packed(grams, pieces, 64, "crate"),
            "rates": _rates(Decimal(row["price"]) * Decimal(factor), 4),
            "handling": {"batch": "required", "depletion": "fifo"},
            "attachments": picture(row["shape"], row["paint"]),
        }


def _drinks() -> Iterator[Values]:
    year = timezone.localdate().year
    for row in table("drinks"):
        is_wine = row["category"].endswith("wine")
        for millilitres, pieces, factor in _WINE_SIZES if is_wine else _OTHER_SIZES:
            price = Decimal(row["price"]) * Decimal(factor)
            attributes: Values = {"origin": row["origin"]}
            if row["alcohol"]:
                allergen = "sulphites" if is_wine else "gluten"
                attributes |= {"alcohol": row["alcohol"], "allergens": [allergen]}
            if is_wine:
                attributes |= {"tasting": translated(row, "note_"), "bottled": f"{year - 1}-03-14"}
            by_the_case = {"price_list": "default", "unit": "case", "vat_percent": "21"}
            rise = {"valid_from": f"{year + 1}-01-01", "price": _money(price * pieces, "0.99")}
            yield {
                "code": f"{row['code']}-{millilitres}",
                "name": translated(row, suffix=f", {millilitres} ml"),
                "description": translated(row, "note_"),
                "brand": row["brand"],
                "supplier": "bodega",
                "base_unit": "bottle",
                "content": {"quantity": millilitres, "unit": "ml"},
                "warehouses": ["central"],
                "categories": {"main": [row["category"]], "shop": ["bar"]},
                "attributes": attributes,
                **_packed(millilitres, pieces, 48),
                "rates": [
                    *_rates(price, 21),
                    {**by_the_case, "price": _money(price * pieces, "0.95")},
                    *([{**by_the_case, **rise}] if is_wine else []),
                ],
                "ordering": {"unit": "case", "minimum": 1, "lead_time_days": 2},
                "attachments": picture("bottle", row["paint"]),
            }


def _clothing() -> Iterator[Values]:
    colours = {row["code"]: row for row in table("names") if row["kind"] == "colour"}
    for row in table("clothing"):
        yield {
            "code": row["code"],
            "variant_axes": ["colour", "size"],
            "name": translated(row),
            "description": {
                "en": f"{row['material_en']}, cut for a long shift and made for daily washing.",
                "es": f"{row['material_es']}. Corte cómodo, resiste el lavado diario.",
            },
            "brand": "Telar Norte",
            "supplier": "telar",
            "base_unit": "piece",
            "season": "winter" if row["code"] in ("SWE", "FLE") else "all-year",
            "warehouses": ["central"],
            "categories": {"main": [row["category"]], "shop": ["uniforms"]},
            "attributes": {"material": translated(row, "material_"), "care": "Wash at 40 °C"},
            **_packed(int(row["grams"]), 20, 32),
            "rates": _rates(Decimal(row["price"]), 21),
            "attachments": picture(row["shape"], _DYES[row["colours"].split()[-1]]),
        }
        for colour, size in product(row["colours"].split(), ("S", "M", "L", "XL")):
            yield {
                "code": f"{row['code']}-{colour[:3].upper()}-{size}",
                "parent": row["code"],
                "name": {
                    each: f"{row[each]}, {colours[colour][each].lower()}, {size}"
                    for each in LANGUAGES
                },
                "attributes": {"colour": colour, "size": size},
                "attachments": picture(row["shape"], _DYES[colour]),
            }


def _electrical(code: str, category: str, price: Decimal, **attributes: int) -> Values:
    return {
        "code": code,
        "brand": "Voltara",
        "supplier": "voltara",
        "manufacturer": "voltara",
        "manufacturer_code": f"VT-{code}",
        "base_unit": "piece",
        "content": {"quantity": 1, "unit": "piece"},
        "warehouses": ["central"],
        "categories": {"main": [category], "shop": ["maintenance"]},
        "attributes": {"voltage": 230, **attributes},
        "rates": [
            *_rates(price, 21),
            {"price_list": "default", "min_quantity": 50, "price": _money(price, "0.85")},
        ],
    }


def _etim(group: str, etim_class: str, **features: object) -> Values:
    return {"version": "9", "group": group, "class": etim_class, "features": features}


def _breakers() -> Iterator[Values]:
    for curve, amps, poles in product("BC", (6, 10, 16, 20, 25, 32, 40), (1, 2)):
        price = poles * (Decimal("3.40") + Decimal(amps) / 20)
        rating = f"{curve}{amps}, {poles}P"
        yield {
            **_electrical(f"MCB-{curve}{amps}-{poles}P", "breakers", price, current=amps),
            "name": {"en": f"Circuit breaker {rating}", "es": f"Magnetotérmico {rating}"},
            "description": {
                "en": f"For a DIN rail. Trips on curve {curve} and breaks up to 6 kA.",
                "es": f"Para carril DIN. Curva {curve} y poder de corte de 6 kA.",
            },
            **_packed(115 * poles, 12 // poles, 120),
            "etim": _etim("EG000020", "EC000042", EF000227=amps, EF000228=230, EF008618=poles),
            "attachments": picture("breaker", "#2d6cdf" if curve == "B" else "#e0792b"),
        }


def _cables() -> Iterator[Values]:
    for cores, section in product((3, 5), ("1.5", "2.5", "4", "6")):
        copper = cores * Decimal(section)
        size = f"{cores} × {section} mm², 100 m"
        yield {
            **_electrical(f"CAB-{cores}X{section}", "cables", 18 + copper * 11, voltage=500),
            "name": {"en": f"Installation cable {size}", "es": f"Cable de instalación {size}"},
            "description": {
                "en": "Solid copper cores in a halogen-free sheath.",
                "es": "Conductores de cobre rígido con cubierta libre de halógenos.",
            },
            "base_unit": "coil",
            "content": {"quantity": 100, "unit": "m"},
            **_packed(int(5000 + copper * 900), 2, 16),
            "etim": _etim("EG000001", "EC003248", EF000136=section, EF000438=cores),
            "attachments": picture("coil", "#6f7783" if cores == 3 else "#33363d"),
        }


def _lamps() -> Iterator[Values]:
    glows = {2700: "#ffc95c", 4000: "#ffe9a8", 6500: "#bfe0ff"}
    for watts, (kelvin, glow) in product((5, 7, 9, 12, 15), glows.items()):
        rating = f"E27, {watts} W, {kelvin} K"
        price = Decimal("0.90") + Decimal(watts) / 8
        yield {
            **_electrical(f"LED-{watts}-{kelvin}", "lamps", price, power=watts),
            "name": {"en": f"LED lamp {rating}", "es": f"Lámpara LED {rating}"},
            "description": {
                "en": f"Gives {watts * 105} lumens for 15,000 hours.",
                "es": f"Da {watts * 105} lúmenes durante 15.000 horas.",
            },
            **_packed(28 + 2 * watts, 50, 40),
            "etim": _etim("EG000028", "EC001959", EF000280=[watts, watts]),
            "attachments": picture("lamp", glow),
        }
