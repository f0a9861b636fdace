"""The `language` view of a document: each text in one language, and names in place of codes."""

from typing import Any

from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import Document, Values
from catalog.documents.values import in_language
from catalog.models import Party
from catalog.reference.snapshot import KIND_OF_KEY, Ref, Reference


def labelled(document: Document, reference: Reference, language: str) -> Values:
    def name(kind: str, code: Any, owner: str = "") -> Any:
        if isinstance(code, list):
            return [name(kind, each, owner) for each in code]
        row = reference.get(Ref(kind, code, owner))
        # An old revision may name what has since been deleted.
        if row is None:
            return code
        return str(row) if isinstance(row, Party) else row.name_in(language)

    def texts(part: Values) -> Values:
        """In the parts given here, every object is a text by language."""
        return {
            key: in_language(value, language) if isinstance(value, dict) else value
            for key, value in part.items()
        }

    def attribute(code: str, value: Any) -> Values:
        known = reference.attributes.get(code)
        if known is None:
            return {"label": code, "value": value}
        if known.type in CHOICE_TYPES and isinstance(value, str | list):
            value = name("option", value, code)
        elif isinstance(value, dict) and (
            known.type == AttributeType.TRANSLATED_TEXT or known.field in ("name", "description")
        ):
            value = in_language(value, language)
        unit = {"unit": known.unit} if known.unit else {}
        return {"label": known.name_in(language), "value": value, **unit}

    result: Values = dict(document)
    for key, value in result.items():
        if key in KIND_OF_KEY:
            result[key] = name(KIND_OF_KEY[key], value)
        elif key in ("name", "description"):
            result[key] = in_language(value, language)
        elif key in ("seo", "dangerous_goods"):
            result[key] = texts(value)
        elif key == "attachments":
            result[key] = [texts(each) for each in value]
        elif key == "categories":
            result[key] = {tree: name("category", codes, tree) for tree, codes in value.items()}
        elif key == "attributes":
            result[key] = {code: attribute(code, each) for code, each in value.items()}
        elif key == "rates":
            result[key] = [r | {"price_list": name("price_list", r["price_list"])} for r in value]
    return result
