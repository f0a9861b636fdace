"""An article as a B2Market product: the body that creates it, with its rates."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote, urlsplit

from catalog.documents.attributes import AttributeType
from catalog.documents.values import in_language, rounded
from catalog.pricing import quote
from catalog.problems import Problem, Refused, shown
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

AMOUNTS = {"price": "price", "pvp": "retail_price", "pvpr": "recommended_price"}
# Where a pull keeps a reference or SKU that is not the code, so that a push does not replace it.
METADATA = {"reference": "b2market_reference", "sku": "b2market_sku"}


def to_product(
    subject: Subject, held: Payload | None, context: Context, settings: B2MarketSettings
) -> Payload:
    """`held` is what B2Market last confirmed. Raises Refused."""
    article, problems = subject.document, list[Problem]()
    code, metadata = context.codes.out("articles", article["code"]), subject.own.get("metadata", {})
    reference = metadata.get(METADATA["reference"], code)
    own_name = in_language(subject.own.get("name"), context.language)
    images = _images(subject, context, settings)
    product = {
        "idRemote": code,
        "reference": reference,
        "observations": own_name if settings.name_in_observations and own_name != reference else "",
        "blocked": False,
        "active": True,
    }
    optional: Payload = {
        "languages": _languages(subject, context, settings),
        "rates": _rates(subject, context, settings, problems),
    }
    if "parent" in article:
        warehouses = {context.codes.out("warehouses", w) for w in article.get("warehouses", ())}
        product |= {
            "productGenericId": context.codes.out("articles", article["parent"]),
            "sku": metadata.get(METADATA["sku"], code),
            "warehouses": [{"idRemote": w} for w in sorted(warehouses) or [settings.warehouse]],
            "characteristics": _characteristics(subject, context, problems),
        }
        optional["seasonId"] = context.codes.out("seasons", article.get("season", ""))
        optional["items"] = [{"itemId": image} for image in images]
    else:
        product["companyId"] = settings.company_id
        optional["itemId"] = images[0] if images else ""
    product |= {key: value for key, value in optional.items() if value}

    if held and held.get("productGenericId") != product.get("productGenericId"):
        message = (
            "B2Market cannot give a product another parent, or take its parent away. Restore the "
            "parent, or delete the product on B2Market so that it is created afresh."
        )
        problems.append(Problem(("parent",), message, "parent_changed"))
    if problems:
        raise Refused(*problems)
    subject.warnings.extend(_prices_left_behind(held or {}, product, context))
    return product


def rates_of(product: Payload) -> dict[str, Payload]:
    return {rate["rateId"]: rate for rate in product.get("rates", ())}


def _chosen(setting: str, code: str) -> bool:
    return not setting or code in (each.strip() for each in setting.split(","))


def _languages(subject: Subject, context: Context, settings: B2MarketSettings) -> list[Payload]:
    names, descriptions = subject.document["name"], subject.document.get("description", {})
    tags = {
        context.codes.out("languages", tag): tag
        for tag in sorted({*names, *descriptions}, reverse=True)
        if _chosen(settings.languages, tag)
    }
    return [
        {
            "languageId": language,
            "productTitle": in_language(names, tag),
            "productDescription": descriptions.get(tag, ""),
        }
        for language, tag in sorted(tags.items())
    ]


def _rates(
    subject: Subject, context: Context, settings: B2MarketSettings, problems: list[Problem]
) -> list[Payload]:
    article, rates = subject.document, dict[str, Payload]()
    for code in sorted({rate["price_list"] for rate in article.get("rates", ())}):
        if not _chosen(settings.price_lists, code):
            continue
        found = quote(article, context.reference, day=context.today, price_list=code)
        if found is None or found.amount() is None:
            continue
        rate_id = context.codes.out("price_lists", code)
        rate = {"rateId": rate_id} | {
            theirs: rounded(amount)
            for theirs, ours in AMOUNTS.items()
            if (amount := found.amount(ours)) is not None
        }
        if rates.setdefault(rate_id, rate) != rate:
            message = (
                f"Two price lists with different prices go to the rate {shown(rate_id)}. "
                "Map each to a rate of its own."
            )
            problems.append(Problem(("rates", code), message, "rate_mapped_twice"))
    if not rates and not subject.has_variants:
        message = "It has no price for one base unit today, which B2Market sells by. Add a rate."
        notes = problems if settings.without_price == "block" else subject.warnings
        notes.append(Problem(("rates",), message, "no_price"))
    return [rates[rate_id] for rate_id in sorted(rates)]


def _prices_left_behind(held: Payload, product: Payload, context: Context) -> Iterator[Problem]:
    rates = rates_of(product)
    for rate_id, rate in rates_of(held).items():
        if gone := [name for name in AMOUNTS if name in rate.keys() - rates.get(rate_id, {})]:
            message = (
                f"B2Market keeps its {' and '.join(gone)} in the rate {shown(rate_id)}, because "
                "removing a price may delete the whole rate. Remove it there by hand."
            )
            path = ("rates", context.codes.back("price_lists", rate_id))
            yield Problem(path, message, "price_left_behind")


def _characteristics(subject: Subject, context: Context, problems: list[Problem]) -> list[Payload]:
    axes = subject.parent.get("variant_axes") if subject.parent else None
    codes = axes or list(subject.own.get("attributes", {}))
    if not codes:
        message = (
            "B2Market needs a characteristic on a variant. Give it an attribute, such as size."
        )
        problems.append(Problem(("attributes",), message, "no_characteristic"))
    characteristics = {}
    for code in codes:
        path, value = ("attributes", code), subject.document.get("attributes", {}).get(code)
        if value is None:
            message = f"The variant has no {shown(code)}, which is an axis of its parent. Add it."
            problems.append(Problem(path, message, "no_axis_value"))
        elif single := _single(value, context.reference.attributes[code].type, context.language):
            theirs = context.codes.out("attributes", code)
            characteristics[theirs] = context.codes.out("options", single, code)
        else:
            message = (
                f"A characteristic has one value, and {shown(code)} has several. Keep one, or "
                "give the parent axes that leave it out."
            )
            problems.append(Problem(path, message, "several_values"))
    return [
        {"characteristicId": code, "subsetValueId": value}
        for code, value in sorted(characteristics.items())
    ]


def _single(value: Any, kind: str, language: str) -> str:
    match kind:
        case AttributeType.BOOLEAN:
            return "true" if value else "false"
        case AttributeType.TRANSLATED_TEXT:
            return in_language(value, language)
        case AttributeType.MULTI_SELECT:
            return str(value[0]) if len(value) == 1 else ""
        case AttributeType.RANGE:
            return ""
    return str(value)


def _images(subject: Subject, context: Context, settings: B2MarketSettings) -> list[str]:
    """The main picture first. Each is mapped by its whole address, or else by its file name."""
    images = []
    for kind in ("main_picture", "picture"):
        for attachment in subject.document.get("attachments", ()):
            if attachment["type"] != kind:
                continue
            place = attachment.get("url") or attachment["file"]
            name = unquote(urlsplit(place).path).rpartition("/")[2] or place
            mapped = [
                to for key in (place, name) if (to := context.codes.out("images", key)) != key
            ]
            if mapped or settings.unmapped_images == "send":
                images.append(mapped[0] if mapped else name)
    return list(dict.fromkeys(images))
