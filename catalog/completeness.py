"""How complete an article is in a language, and what it lacks."""

import hashlib
from dataclasses import dataclass

from catalog.documents.attributes import AttributeType
from catalog.documents.paths import keyed, value_at
from catalog.documents.schema import Document
from catalog.reference.snapshot import Reference

# What every article needs, with its weight. A required attribute weighs its importance plus one.
BUILT_IN = {"name": 3, "description": 2, "categories": 2, "rates": 2}
_TRANSLATED = ("name", "description")


@dataclass(frozen=True, slots=True)
class Completeness:
    score: int
    """From 0 to 100, rounded down, so that 100 means that nothing is missing."""
    missing: list[str]


def completeness(document: Document, reference: Reference) -> dict[str, Completeness]:
    """By language. A variant must have inherited first."""
    needs = [
        (name, weight, document.get(name), name in _TRANSLATED) for name, weight in BUILT_IN.items()
    ]
    for code in sorted(reference.required_attributes(document)):
        attribute = reference.attributes[code]
        if path := reference.mirrors.get(code):
            value = value_at(keyed(document), path)
            translated = path[-1] in (*_TRANSLATED, "shipping_name") or (
                path[0] == "seo" and len(path) == 2 and isinstance(value, dict)
            )
        else:
            value = document.get("attributes", {}).get(code)
            translated = attribute.type == AttributeType.TRANSLATED_TEXT
        needs.append((f"attributes.{code}", attribute.importance + 1, value, translated))

    total = sum(need[1] for need in needs)
    scores = {}
    for language in reference.languages:
        missing, lost = [], 0
        for name, weight, value, translated in needs:
            if value is None or (translated and language not in value):  # type: ignore[operator]
                missing.append(f"{name}.{language}" if translated else name)
                lost += weight
        scores[language] = Completeness(100 * (total - lost) // total, missing)
    return scores


def requirements_digest(reference: Reference) -> str:
    """Changes when the same documents would get other scores."""
    rules: list[object] = [reference.languages]
    for tree in sorted(reference.trees) if reference.requirements else ():
        for code in sorted(reference.categories(tree)):
            probe = Document(code="", status="active", categories={tree: [code]})
            for name in sorted(reference.required_attributes(probe)):
                attribute = reference.attributes[name]
                rules.append(
                    (tree, code, name, attribute.importance, attribute.type, attribute.field)
                )
    return hashlib.sha256(repr(rules).encode()).hexdigest()
