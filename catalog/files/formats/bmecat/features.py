"""An article's features: ETIM's go to its classification, the others become attributes."""

import re
from dataclasses import replace
from itertools import product as combinations
from math import prod

from catalog.files.formats.standards.conventions import feature_unit
from catalog.files.formats.standards.draft import ETIM_FEATURE, Draft
from catalog.files.formats.standards.features import Feature, code_for
from catalog.files.formats.standards.nodes import Node

_MOST_VARIANTS = 10_000
_ETIM = re.compile(r"ETIM[-_ ]?(.*)|(DYNAMIC)", re.IGNORECASE)
_ETIM_CLASS = re.compile(r"EC[0-9]{6}")
# eCl@ss names a feature by a code such as BAA351001 or 0173-1#02-BAA351#013.
_CODED_NAME = re.compile(r"(0173-1#02-)?[A-Z]{3}[0-9]{3}(#?[0-9]{3})?")
_ECLASS_BLOCK = "#01-"

Axis = list[tuple[str, Feature]]
"""For each choice: what it adds to the article's number, and its value."""


def read_features(draft: Draft, product: Node) -> list[Axis]:
    """Returns the features on which the article has variants, in the order of their suffixes."""
    axes: list[tuple[int, Axis]] = []
    classified = None
    for block in _newest_etim_first(product.all("PRODUCT_FEATURES")):
        system = block.get("REFERENCE_FEATURE_SYSTEM_NAME")
        group = block.get("REFERENCE_FEATURE_GROUP_ID", "REFERENCE_FEATURE_GROUP_NAME")
        etim = _ETIM.fullmatch(system)
        is_etim = bool(_ETIM_CLASS.fullmatch(group) or (etim and not group))
        if is_etim:
            classified = classified or (system, group)
            if classified != (system, group):
                block.is_read = False
                continue
            draft.put("etim.class", group)
            draft.put("etim.version", etim[1] or etim[2] if etim else None)
        elif group:
            draft.fact(code_for(system) or "feature_group", system or "Feature group", [group])
        for node in _features_in(block):
            if axis := _axis(draft, node):
                order = node.get("VARIANTS/VORDER")
                axes.append((int(order) if re.fullmatch("[0-9]{1,9}", order) else 0, axis))
            else:
                _read_feature(draft, node)
    return [axis for _, axis in sorted(axes, key=lambda each: each[0])]


def variants_of(parent: Draft, axes: list[Axis]) -> list[Draft]:
    """One for each combination of choices. The parent's axes stay features until they are typed."""
    code = parent.values.get("code")
    if not axes or not code:
        return []
    if prod(map(len, axes)) > _MOST_VARIANTS:
        parent.refuse("variant_axes", f"It has more than {_MOST_VARIANTS:,} variants.")
        return []
    parent.put("variant_axes", [axis[0][1] for axis in axes])
    variants = []
    for choices in combinations(*axes):
        own = code + "".join(suffix for suffix, _ in choices)
        stated = {"code": own, "parent": code, "supplier_code": own}
        stated |= {"status": parent.values["status"]} if "status" in parent.values else {}
        features = [feature for _, feature in choices]
        variants.append(Draft(parent.conventions, parent.row, stated, features))
    return variants


def _newest_etim_first(blocks: list[Node]) -> list[Node]:
    def release(block: Node) -> int:
        found = re.match(r"(?i)ETIM\D?([0-9]{1,3})", block.get("REFERENCE_FEATURE_SYSTEM_NAME"))
        return int(found[1]) if found else 0

    return sorted(blocks, key=release, reverse=True)


def _features_in(node: Node) -> list[Node]:
    found = []
    for feature in node.all("FEATURE"):
        found += [feature, *_features_in(feature)]
    return found + [each for group in node.all("FEATURE_GROUP") for each in _features_in(group)]


def _read_feature(draft: Draft, node: Node) -> None:
    name = node.get("FNAME", "FT_IDREF")
    given = [each for each in node.all("FVALUE") if each.text not in ("", "-")]
    if ETIM_FEATURE.fullmatch(name):
        draft.etim_feature(name, given or node.all("VALUE_IDREF"), node.one("FVALUE_DETAILS"))
        return
    if not given and (coded := node.all("VALUE_IDREF")):
        if _ECLASS_BLOCK in coded[0].text:
            node.is_read = False
            return
        given = [each for each in node.all("FVALUE_DETAILS") if each.text] or coded
    texts: dict[str, list[str]] = {}
    for each in given:
        language = each.attribute("lang") and draft.conventions.language_of(each.attribute("lang"))
        if each.text:
            texts.setdefault(language, []).append(each.text)
    feature = _named(draft, node)
    if feature and texts:
        draft.features.append(replace(feature, texts=texts))
    elif texts:
        node.is_read = False


def _named(draft: Draft, node: Node) -> Feature | None:
    """The feature, without its values."""
    names = node.all("FNAME") or node.all("FTEMPLATE/FT_NAME") or node.all("FT_IDREF")
    name = draft.conventions.by_language(names or node.all("FTEMPLATE/FT_ID"))
    first = name.get(draft.conventions.language) or next(iter(name.values()), "")
    if _CODED_NAME.fullmatch(first):
        name = draft.conventions.by_language(node.all("FDESCR")) or name
    code = code_for(first)
    return Feature(code, name, {}, feature_unit(node.get("FUNIT"))) if code else None


def _axis(draft: Draft, node: Node) -> Axis:
    variants = node.all("VARIANTS/VARIANT")
    feature = _named(draft, node) if variants else None
    return [
        (each.get("SUPPLIER_PID_SUPPLEMENT"), replace(feature, texts={"": [each.get("FVALUE")]}))
        for each in variants
        if feature and each.get("FVALUE")
    ]
