"""The codes that a filter names. It need not be valid: what is not understood stays as it is."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import MAIN_TREE, Rate
from catalog.models import SavedFilter
from catalog.reference.mentions import (
    ARTICLE,
    NUMBER,
    SAVED_FILTER,
    Holder,
    Swap,
    named_in,
    swap_for,
)
from catalog.reference.snapshot import KIND_OF_KEY, Ref, Reference, current_reference

_KINDS = KIND_OF_KEY | {
    **dict.fromkeys(("code", "parent", "variants", "relations.code"), ARTICLE),
    **dict.fromkeys(("attributes", "variant_axes"), "attribute"),
    "rates.price_list": "price_list",
    "saved": SAVED_FILTER,
}
_TREES = {"category": MAIN_TREE, "direct_category": MAIN_TREE, "categories": ""}
_STEPS_BEFORE_LANGUAGE = {"name": 0, "description": 0, "completeness": 0, "seo": 1}
_WHOLE_VALUES = ("is", "in", "any", "all", "only", "without")


def swapped_filter(spec: Any, swap: Swap) -> Any:
    return _Walk(swap).filter(spec)


class _Walk:
    def __init__(self, swap: Swap) -> None:
        self.swap = swap

    @cached_property
    def reference(self) -> Reference:
        return current_reference()

    def filter(self, spec: Any, within: str = "") -> Any:
        if isinstance(spec, list):
            return [self.filter(each, within) for each in spec]
        if not isinstance(spec, Mapping):
            return spec
        return {
            key: self.filter(operand, within)
            if key in ("and", "or", "not")
            else self._field(f"{within}{key}", operand)
            for key, operand in spec.items()
        }

    def _field(self, path: str, operand: Any) -> Any:
        name, *steps = path.split(".")
        if name == "missing":
            for each in operand if isinstance(operand, list) else [operand]:
                self._field(str(each), None)
        elif name in _TREES:
            if tree := ".".join(steps):
                self.swap(Ref("tree", tree))
            return _codes(operand, lambda code: self._category(code, tree or _TREES[name]))
        elif name == "attributes" and steps:
            return self._attribute(steps, operand)
        elif name in ("rates", "relations"):
            return self._part(name, steps, operand)
        elif name in _STEPS_BEFORE_LANGUAGE:
            self._language(steps[_STEPS_BEFORE_LANGUAGE[name] :])
        return self._named(_KINDS.get(path), operand)

    def _named(self, kind: str | None, operand: Any, owner: str = "") -> Any:
        return _codes(operand, lambda code: self.swap(Ref(kind, code, owner))) if kind else operand

    def _language(self, steps: list[str]) -> None:
        with suppress(IndexError, ValueError):
            self.swap(Ref("language", values.language(steps[0])))

    def _category(self, code: str, tree: str) -> str:
        if tree:
            return self.swap(Ref("category", code, tree))
        trees = {each: self.reference.categories(each) for each in self.reference.trees}
        having = [each for each in trees if code in trees[each]] or trees
        swapped = {self.swap(Ref("category", code, each)) for each in having} - {code}
        # Where another tree has either code, only the old one goes on selecting the same.
        if sum(each in rows for rows in trees.values() for each in (code, *swapped)) == 1:
            return swapped.pop() if swapped else code
        return code

    def _attribute(self, steps: list[str], operand: Any) -> Any:
        self.swap(Ref("attribute", steps[0]))
        if (attribute := self.reference.attributes.get(steps[0])) is None:
            return operand
        if attribute.type == AttributeType.REFERENCE and attribute.field != "attributes":
            return self._field(".".join((attribute.field, *steps[1:])), operand)
        if attribute.type == AttributeType.TRANSLATED_TEXT:
            self._language(steps[1:])
        if attribute.type in (AttributeType.NUMBER, AttributeType.RANGE):
            return _numbers(operand, lambda text: self.swap(Ref(NUMBER, text, attribute.code)))
        kind = "option" if attribute.type in CHOICE_TYPES else None
        return self._named(kind, operand, attribute.code)

    def _part(self, name: str, steps: list[str], operand: Any) -> Any:
        fields = (*Rate.__annotations__, "in_force", "empty", "code", "type", "quantity")
        column = steps.pop() if steps and steps[-1] in fields else ""
        if name == "rates" and steps:
            self.swap(Ref("price_list", steps[0]))
        if not column:
            return self.filter(operand, f"{name}.")
        return self._named(_KINDS.get(f"{name}.{column}"), operand)


def _codes(operand: Any, swap: Callable[[str], str]) -> Any:
    """A condition, with each whole code in it swapped. A pattern names nothing."""
    if isinstance(operand, list):
        return [_codes(each, swap) for each in operand]
    if isinstance(operand, Mapping):
        return {
            operator: _codes(each, swap) if operator in (*_WHOLE_VALUES, "not") else each
            for operator, each in operand.items()
        }
    try:
        code = values.code(operand)
    except ValueError:
        return operand
    return operand if (new := swap(code)) == code else new


def _numbers(operand: Any, swap: Callable[[str], str]) -> Any:
    """A condition, with each number in it swapped."""
    if isinstance(operand, list):
        return [_numbers(each, swap) for each in operand]
    if isinstance(operand, Mapping):
        return {operator: _numbers(each, swap) for operator, each in operand.items()}
    try:
        number = values.number(operand)
    except ValueError:
        return operand
    return operand if (new := swap(number)) == number else new


def _mentions() -> Iterator[tuple[str, set[Ref]]]:
    for name, spec in SavedFilter.objects.values_list("name", "filter"):
        yield name, named_in(swapped_filter, spec)


def _rewrite(swap: Swap) -> None:
    for saved in SavedFilter.objects.all():
        if (spec := swapped_filter(saved.filter, swap)) != saved.filter:
            saved.filter = spec
            saved.save(update_fields=["filter"])


SAVED_FILTERS = Holder(
    "saved filter",
    _mentions,
    lambda rename: _rewrite(swap_for(rename)),
    lambda change: _rewrite(change.swap),
)
