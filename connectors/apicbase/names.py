"""Names by which a kitchen can tell variants apart. Apicbase knows no parents."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from catalog.documents.attributes import CHOICE_TYPES
from catalog.documents.schema import Document
from catalog.documents.values import in_language
from catalog.models import Article
from catalog.reading import batched, documents_by_code, resolve_all
from connectors.core.connector import Subject
from connectors.core.context import Context

LENGTH = 300
_TRAIT_LENGTH = 40


def variant_names(subjects: Iterable[Subject], context: Context) -> dict[str, str]:
    """By code, for those variants whose name is their parent's or an active sibling's too."""
    parents = {each.parent["code"]: each.parent for each in subjects if each.parent}
    codes = Article.objects.filter(parent__code__in=parents).values_list("code", flat=True)
    namesakes = defaultdict(list)
    for batch in batched(codes):
        for each in resolve_all(documents_by_code(batch).values()):
            if each["status"] == "active" and each.get("parent") in parents:
                name = in_language(each["name"], context.language)
                namesakes[each["parent"], name].append(each)
    names = {}
    for (code, name), variants in namesakes.items():
        parent = parents[code]
        if len(variants) > 1 or name == in_language(parent.get("name"), context.language):
            for variant, traits in _told_apart(variants, parent.get("variant_axes", []), context):
                names[variant] = _joined(name, traits)
    return names


def _told_apart(
    variants: list[Document], axes: list[str], context: Context
) -> Iterator[tuple[str, list[str]]]:
    """Each code with its axis values and, as far as it takes, its other differences."""
    traits: dict[str, list[str]] = {each["code"]: [] for each in variants}

    def add(texts: dict[str, str], *, always: bool = False) -> None:
        alike = defaultdict(list)
        for code, said in traits.items():
            alike[tuple(said)].append(code)
        for codes in alike.values():
            if always or len({texts[code] for code in codes}) > 1:
                for code in codes:
                    traits[code] += filter(None, [texts[code]])

    def values(attribute: str) -> dict[str, str]:
        return {
            each["code"]: _text(attribute, each.get("attributes", {}).get(attribute), context)
            for each in variants
        }

    for axis in axes:
        add(values(axis), always=True)
    add({each["code"]: _content(each) for each in variants})
    for attribute in sorted({key for each in variants for key in each.get("attributes", ())}):
        texts = values(attribute)
        if max(map(len, texts.values())) <= _TRAIT_LENGTH:
            add(texts)
    add({code: code for code in traits})
    yield from traits.items()


def _content(variant: Document) -> str:
    if content := variant.get("content"):
        return f"{content['quantity']} {content['unit'].replace('_', ' ')}"
    return f"{variant['net_weight_kg']} kg" if "net_weight_kg" in variant else ""


def _text(code: str, value: Any, context: Context) -> str:
    attribute, language = context.reference.attributes.get(code), context.language
    if attribute is None or value is None or value is False:
        return ""
    if value is True:
        return attribute.name_in(language)
    if attribute.type in CHOICE_TYPES:
        options = context.reference.options(code)
        chosen = value if isinstance(value, list) else [value]
        return "/".join(options[c].name_in(language) if c in options else c for c in chosen)
    if attribute.type == attribute.Type.RANGE:
        value = "-".join(value[end] for end in ("from", "to") if end in value)
    elif isinstance(value, dict):
        value = in_language(value, language)
    return " ".join(f"{value} {attribute.unit}".split())


def _joined(name: str, traits: list[str]) -> str:
    """A name that fits by itself gives way to what tells it apart."""
    suffix = f" ({', '.join(traits)})" if traits else ""
    room = LENGTH - len(suffix)
    return (f"{name[: room - 1]}…" if 1 < room < len(name) <= LENGTH else name) + suffix
