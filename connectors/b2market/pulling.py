"""A B2Market product, or a payload for one, as document values."""

from collections.abc import Iterable, Iterator
from typing import Any

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.documents.values import in_language
from catalog.models import Attribute
from catalog.problems import Problem, Refused, shown
from catalog.writing.references import References
from connectors.b2market.kept import all_rates_of, kept_in, reference_of
from connectors.b2market.mapping import METADATA
from connectors.b2market.names import characteristics_of
from connectors.b2market.products import amounts_of
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Remote
from connectors.core.context import Context
from connectors.core.wire import Payload


def to_values(
    remote: Remote, context: Context, settings: B2MarketSettings, references: References
) -> Values:
    product = remote.record or {}
    article: Values = dict(remote.subject.document) if remote.subject else {}
    code, parent = product["idRemote"], product.get("productGenericId")
    if parent == "":
        message = "B2Market names no generic product for this variant. Give it one there."
        raise Refused(Problem(("parent",), message, "unknown_parent"))
    warehouses = [each["idRemote"] for each in product.get("warehouses", ())]
    if article and "warehouses" not in article and warehouses == [settings.warehouse]:
        warehouses = []
    identifiers = {"reference": reference_of(product), "sku": product.get("sku")}
    return {
        "status": "active" if product["active"] else "inactive",
        "parent": parent and _codes("articles", parent, [article.get("parent", "")], context)[0],
        "name": _name(product, article, context, settings),
        "attributes": dict(_attributes(product, article, context, references)),
        "warehouses": [
            code
            for each in warehouses
            for code in _codes("warehouses", each, article.get("warehouses", ()), context)
        ],
        "rates": _rates(product, article, context),
        "metadata": {METADATA[key]: each for key, each in identifiers.items() if each != code},
    }


def remarks(remote: Remote) -> Iterator[Problem]:
    product = remote.record or {}
    if listed_as := product.get("listed_as"):
        message = (
            f"B2Market's product {shown(remote.remote_id)} has the idRemote {shown(listed_as)}, "
            f"where the hub has {shown(product['idRemote'])}. They stay one article. Change "
            "either to match the other."
        )
        yield Problem(("code",), message, "code_changed")
    if names := product.get("unknown_names"):
        message = (
            f"The hub cannot tell which of its price lists or attributes B2Market calls "
            f"{' and '.join(map(shown, names))}, so it took nothing from them. Give each the "
            "name in the hub that it has there."
        )
        yield Problem((), message, "unknown_name")


def _codes(
    kind: str, theirs: str, ours: Iterable[Any], context: Context, owner: str = ""
) -> list[str]:
    """Several of the hub's codes may be mapped to one id. Those that the article has come first."""
    codes = (each for each in ours if isinstance(each, str))
    own = {code for code in codes if context.codes.out(kind, code, owner) == theirs}
    return sorted(own) or [context.codes.back(kind, theirs, owner)]


def _name(
    product: Payload, article: Values, context: Context, settings: B2MarketSettings
) -> Values:
    name = product["observations"] if settings.name_in_observations else ""
    is_variant = "productGenericId" in product
    if not article:
        return {context.language: name if name or is_variant else product["reference"]}
    # No update reaches a variant's observations, so they hold only the name that it started with.
    if is_variant or "note" in kept_in(product):
        return {}
    return {_language_of(article["name"], context): name}


def _attributes(
    product: Payload, article: Values, context: Context, references: References
) -> Iterator[tuple[str, Any]]:
    attributes = article.get("attributes", {})
    for characteristic, value in characteristics_of(product).items():
        code = _codes("attributes", characteristic, attributes, context)[0]
        new = Attribute(code=code, name={context.language: code}, type=AttributeType.SELECT)
        ours = attributes.get(code)
        if references.suggest(new).type == AttributeType.TRANSLATED_TEXT:
            [text] = _codes("options", value, [in_language(ours, context.language)], context, code)
            yield code, {_language_of(ours, context): text}
        else:
            options = ours if isinstance(ours, list) else [ours]
            yield code, _codes("options", value, options, context, code)[0]


def _language_of(texts: Values | None, context: Context) -> str:
    """That of the text which the mapping sends."""
    return in_language({tag: tag for tag in texts or ()}, context.language) or context.language


def _rates(product: Payload, article: Values, context: Context) -> list[Values]:
    lists = [rate["price_list"] for rate in article.get("rates", ())]
    rates: dict[str, Values] = {}
    for rate_id, rate in all_rates_of(product).items():
        for code in _codes("price_lists", rate_id, lists, context) if amounts_of(rate) else ():
            # A price that went out before its list was mapped gives way to the mapped one.
            if code not in rates or context.codes.out("price_lists", code) == rate_id:
                rates[code] = amounts_of(product.get("clashes", {}).get(code, rate))
    return [
        {"price_list": code, "price": rate.get("price"), "retail_price": rate.get("pvp")}
        for code, rate in sorted(rates.items())
    ]
