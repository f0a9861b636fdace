"""What an article holds and its rows do not. A run says each kind once."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from unicodedata import normalize

from catalog.documents.schema import Document
from catalog.pricing import Quote
from catalog.problems import Problem
from catalog.reference.snapshot import Reference
from connectors.apicbase.orders import ordered_units

TIERS = Problem(
    ("rates",),
    "Quantity tiers are not sent: Apicbase takes one price a package, and gets that of the "
    "smallest order. Give a larger pack its own price to offer a discount.",
    "tiers_not_sent",
)
MINIMUM = Problem(
    ("ordering", "minimum"),
    "The minimum order is not sent: Apicbase knows only multiples. Set the order step to keep "
    "smaller orders out.",
    "minimum_not_sent",
)
STEP = Problem(
    ("ordering", "unit"),
    "The order step and the minimum count a pack, and are not sent for the units that do not hold "
    "that pack. Make those not orderable if they are not sold alone.",
    "order_step_not_sent",
)
INNER_GTIN = Problem(
    ("gtin",),
    "A GTIN inside a pack is not sent: the string form has room for one, and a weight that does "
    "not divide exactly goes as a whole. Use the nested form, and state the inner net weight.",
    "inner_gtin_not_sent",
)


def _in_attributes(what: str, reason: str) -> Problem:
    message = f"{what} are not sent: Apicbase does not publish its fields for them. "
    return Problem(("attributes",), f"{message}Give them to your customers another way.", reason)


# Patterns for the start of a word, in lower case and without accents.
_KINDS = {
    _in_attributes("Allergens", "allergens_not_sent"): r"""
        \w*all?erg[ei] \w*alerge gluten glutin la[ck]tos laktoz lattosio may.contain traces?\b
        trazas spuren sporen tracce sul(f|ph)ites?\b sulfit solfit peanut tree.nut crustacean
        mollus[ck] contains?.(milk|egg|nut|soy|fish|celery|mustard|sesame|lupin|wheat)
    """,
    _in_attributes("Nutrition values", "nutrition_not_sent"): r"""
        nutri nahrwert naehrwert nahrstoff voedings odzywcz narings naerings ravinto
        kcal kj\b [ck]alori kilo[ck]alori kilojoule brennwert
        energ(y|ie|ia|i)(?!\w|.(class|klass|effi|effe|label|rating|consum|source|star))
        energetic energetiq energy.value energiewaarde \w*fett\b fettsaur fats?\b saturate(s|d)
        vet(ten)?\b grasas?\b grass[ie]s?\b gorduras?\b lipid tluszcz
        protein eiwei[sst] eiwit bialko carbohydr carbs\b carboidrat kohlenhydrat koolhydra
        glucide hidratos weglowodan sugars?\b zucker\b suikers?\b sucres?\b azucar zuccheri
        acucar cukry salt\b salz\b zout\b sel\b sal\b sodium natrium sodio cholesterol
        dietary.fib fibre\b ballaststoff vezels\b blonnik vitamin
    """,
    _in_attributes("Portions", "portions_not_sent"): r"""
        portion portie porcion porzion porcao porcoes porcj racion(es)?\b annos(koko)?\b
        servings\b serving(?!.(temp|sugg|tip|advi|instr))\b serves\b
    """,
}
_PATTERNS = {
    problem: re.compile(rf"\b({'|'.join(words.split())})") for problem, words in _KINDS.items()
}


def in_attributes(article: Document, reference: Reference) -> Iterator[Problem]:
    """Recognised by an attribute's code, names and unit, and by those of its group."""
    for code in article.get("attributes", ()):
        texts = [code]
        if attribute := reference.attributes.get(code):
            texts += [attribute.unit, *(attribute.name or {}).values()]
            if group := attribute.group:
                texts += [group.code, *(group.name or {}).values()]
        for text in texts:
            yield from _kinds(text)


def in_terms(quotes: list[Quote]) -> Iterator[Problem]:
    """For one row, which has the price and the quantity of the first quote."""
    first, *tiers = quotes
    if any(each.amount() != first.amount() for each in tiers):
        yield TIERS
    ordering = first.document.get("ordering", {})
    held = ordered_units(first.document, first.unit)
    if held is None:
        if ordering.keys() & {"step", "minimum"}:
            yield STEP
    elif Fraction(ordering.get("minimum", 0)) > held * first.quantity:
        yield MINIMUM


@lru_cache(10_000)
def _kinds(text: str) -> list[Problem]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z0-9])|[\W_]+", " ", normalize("NFC", text))
    letters = spaced.casefold().replace("ł", "l").replace("æ", "ae")
    bare = normalize("NFKD", letters).encode("ascii", "ignore").decode()
    return [problem for problem, pattern in _PATTERNS.items() if pattern.search(bare)]
