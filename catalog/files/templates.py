"""An empty file for a supplier to fill in, with the columns that a category asks for."""

from django.db.models import Exists, OuterRef

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import MAIN_TREE
from catalog.models import ArticleCategory, Attribute, AttributeValue, Category
from catalog.problems import HubError, shown
from catalog.reference.snapshot import Reference

_COLUMNS = (
    "code",
    "name",
    "category",
    "description",
    "brand",
    "gtin",
    "supplier_code",
    "pack",
    "net_weight_kg",
    "rates.default.price",
    "rates.default.case.price",
)


def template(category: str, reference: Reference) -> tuple[list[str], dict[int, list[str]]]:
    """The headers, and by column the values to choose from. `category` is CODE or TREE.CODE."""
    tree, code = MAIN_TREE, category
    if code not in reference.categories(tree):
        tree, _, code = category.partition(".")
    if code not in reference.categories(tree):
        raise HubError(f"There is no category with the code {shown(category)}.")
    paths = [reference.category_path(tree, each) for each in reference.categories(tree)]
    below = [path for path in paths if any(each.code == code for each in path)]

    required = reference.required_attributes(
        {"code": "", "status": "active", "categories": {tree: [path[-1].code for path in below]}}
    )
    used = _used_in([path[-1] for path in below])
    attributes = [each for each in reference.attributes.values() if each.code in required | used]
    attributes.sort(key=lambda each: each.code not in required)

    choices = {name: list[str]() for name in _COLUMNS}
    choices["category"] = [" > ".join(map(str, path)) for path in below]
    for attribute in attributes:
        choices[attribute.field or f"attributes.{attribute.code}"] = _values(attribute, reference)
    headers = [
        f"category.{tree}" if name == "category" and tree != MAIN_TREE else name for name in choices
    ]
    return headers, {index: items for index, items in enumerate(choices.values()) if items}


def _used_in(categories: list[Category]) -> set[str]:
    articles = ArticleCategory.objects.filter(category__in=categories).values("article")
    values = AttributeValue.objects.filter(attribute=OuterRef("pk"), article__in=articles)
    return set(Attribute.objects.filter(Exists(values)).values_list("code", flat=True))


def _values(attribute: Attribute, reference: Reference) -> list[str]:
    if attribute.type == AttributeType.SELECT:
        return [str(option) for option in reference.options(attribute.code).values()]
    return ["yes", "no"] if attribute.type == AttributeType.BOOLEAN else []
