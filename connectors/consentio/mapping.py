"""An article as a Consentio reference, and back."""

from typing import Any

from catalog.documents import packaging, values
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import Document, Values
from catalog.documents.values import in_language, rounded
from catalog.models import Attribute, Category, CategoryTree
from catalog.problems import Problem, Refused, shown
from catalog.writing.references import References
from connectors.consentio.settings import ConsentioSettings
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

NAME_LENGTH = 256
# Consentio wants these left out, so a real zero cannot be sent.
SENTINELS = ("", "0", "NULL", "---", "_")
_LIST_MARK = ", "
_RANGE_MARK = " - "


def to_reference(subject: Subject, context: Context, settings: ConsentioSettings) -> Payload:
    article, problems = subject.document, list[Problem]()
    name = in_language(article["name"], context.language)
    if len(name) > NAME_LENGTH:
        message = (
            f"The name has {len(name)} characters and Consentio takes {NAME_LENGTH}. Shorten it."
        )
        problems.append(Problem(("name",), message, "name_too_long"))
    attributes = _attributes(article, context)
    reference = {
        "code": article["code"],
        "name": name,
        # Consentio reads an empty status as inactive.
        "status": "active",
        "organic": "true" if attributes.pop("organic", "").lower() in ("true", "yes") else "false",
        # These two are empty strings, never null; other empty fields are left out.
        "description": in_language(article.get("description"), context.language),
        "group_code": article.get("group_code", ""),
        "product_kinds": _product_kinds(article, name, context, settings, problems),
    }
    collections = {
        "attributes": [{"attribute": key, "value": value} for key, value in attributes.items()],
        "logistics_units": _logistics_units(subject, context, settings, problems),
        "metadata": _without_sentinels(article.get("metadata", {})),
    }
    if problems:
        raise Refused(*problems)
    return reference | {key: value for key, value in collections.items() if value}


def _without_sentinels(fields: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in fields.items() if value not in SENTINELS}


def _product_kinds(
    article: Document,
    name: str,
    context: Context,
    settings: ConsentioSettings,
    problems: list[Problem],
) -> list[Payload]:
    tree = settings.category_tree
    codes = article.get("categories", {}).get(tree, ())
    # A reference has one place in the hierarchy, so the most specific category is taken.
    path = max((context.reference.category_path(tree, code) for code in codes), key=len, default=[])
    if not path:
        message = f"Consentio needs a category. Put the article in one of the tree {shown(tree)}."
        problems.append(Problem(("categories", tree), message, "no_category"))
    kinds = [
        {
            "code": context.codes.out("categories", category.code, tree),
            "name": category.name_in(context.language),
        }
        for category in path
    ]
    return [*kinds, {"code": article["code"], "name": name}] if settings.article_as_leaf else kinds


def _logistics_units(
    subject: Subject, context: Context, settings: ConsentioSettings, problems: list[Problem]
) -> list[Payload]:
    article, units = subject.document, []
    for unit in article.get("logistics_units", ()):
        code = unit["code"]
        if "net_weight_kg" not in unit:
            path = ("logistics_units", code, "net_weight_kg")
            if settings.units_without_weight == "omit":
                message = f"The unit {shown(code)} was left out: its net weight is unknown."
                subject.warnings.append(Problem(path, message, "unit_omitted"))
            else:
                message = (
                    f"Consentio needs the net weight of the unit {shown(code)}. Add it or the "
                    "article's net weight, or set units_without_weight=omit on the connection."
                )
                problems.append(Problem(path, message, "no_net_weight"))
            continue
        optional = {
            "box_type_code": context.codes.out("box_types", unit.get("box_type", "")),
            "units_per_pallet": unit.get("units_per_pallet") or _per_pallet(article, code),
        }
        units.append(
            {
                "code": context.codes.out("units", code),
                "net_weight": unit["net_weight_kg"],
                "pieces_per_unit": rounded(packaging.pieces(article, code)),
                **_without_sentinels(optional),
            }
        )
    return units


def _per_pallet(article: Document, code: str) -> str:
    """From the article's pallet, where exactly one holds this unit."""
    pallets = [
        unit["code"]
        for unit in article["logistics_units"]
        if unit.get("type", unit["code"]) == "pallet"
        and any(inner["code"] == code for inner in packaging.chain(article, unit["code"])[1:])
    ]
    if len(pallets) != 1:
        return ""
    return rounded(
        packaging.base_quantity(article, pallets[0]) / packaging.base_quantity(article, code)
    )


def _attributes(article: Document, context: Context) -> dict[str, str]:
    texts = {}
    for code, value in article.get("attributes", {}).items():
        if context.reference.attributes[code].type in CHOICE_TYPES:
            options = value if isinstance(value, list) else [value]
            value = [context.codes.out("options", option, code) for option in options]
        texts[context.codes.out("attributes", code)] = _as_text(value, context.language)
    return dict(sorted(_without_sentinels(texts).items()))


def _as_text(value: Any, language: str) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        return _LIST_MARK.join(_as_text(item, language) for item in value)
    if isinstance(value, dict) and value.keys() <= {"from", "to"}:
        return f"{value.get('from', '')}{_RANGE_MARK}{value.get('to', '')}".strip()
    return (
        _as_text(in_language(value, language), language) if isinstance(value, dict) else str(value)
    )


def to_values(
    record: Payload, context: Context, settings: ConsentioSettings, references: References
) -> Values:
    language, codes = context.language, context.codes
    attributes = {}
    for each in record.get("attributes", ()):
        code = codes.back("attributes", each["attribute"])
        attributes[code] = _from_text(each["value"], references.data.attributes.get(code), context)
    # "false" is also what Consentio says when it was told nothing.
    if record.get("organic") == "true":
        attributes[codes.back("attributes", "organic")] = True
    kinds = record.get("product_kinds", [])
    if kinds and kinds[-1]["code"] == record["code"]:
        kinds = kinds[:-1]
    tree = settings.category_tree
    return {
        "status": "active" if record.get("status") == "active" else "inactive",
        "name": {language: record.get("name")},
        "description": {language: record.get("description")},
        "group_code": record.get("group_code"),
        "categories": {tree: [_leaf_category(kinds, tree, context, references)]},
        "attributes": attributes,
        "logistics_units": [
            {
                "code": codes.back("units", unit["code"]),
                "quantity": unit["pieces_per_unit"],
                "net_weight_kg": unit["net_weight"],
                "box_type": codes.back("box_types", unit.get("box_type_code") or ""),
                "units_per_pallet": unit.get("units_per_pallet"),
            }
            for unit in record.get("logistics_units", ())
        ],
        "metadata": record.get("metadata"),
    }


def _leaf_category(
    kinds: list[Payload], tree_code: str, context: Context, references: References
) -> str | None:
    tree, category = references.suggest(CategoryTree(code=tree_code)), None
    for kind in kinds:
        code = values.reference_code(context.codes.back("categories", kind["code"], tree_code))
        name = values.translated({context.language: kind.get("name") or code})
        category = references.suggest(Category(tree=tree, parent=category, code=code, name=name))
    return category.code if category else None


def _from_text(text: str, attribute: Attribute | None, context: Context) -> Any:
    if attribute is None:
        return text
    match attribute.type:
        case AttributeType.TRANSLATED_TEXT:
            return {context.language: text}
        case AttributeType.RANGE:
            start, _, end = f" {text} ".partition(_RANGE_MARK)
            return {"from": start.strip(), "to": end.strip()}
        case AttributeType.SELECT:
            return context.codes.back("options", text, attribute.code)
        case AttributeType.MULTI_SELECT:
            return [
                context.codes.back("options", o, attribute.code) for o in text.split(_LIST_MARK)
            ]
        case AttributeType.REFERENCE:
            return None
    return text
