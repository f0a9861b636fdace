"""The attributes that hold those of ZHI's fields which have no place of their own."""

from collections.abc import Iterable, Iterator

from django.conf import settings

from catalog.documents.schema import Values
from catalog.models import Attribute, AttributeGroup
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import changing_records
from catalog.writing.references import References
from connectors.zhi import fields, forms
from connectors.zhi.fields import Field

GROUP: Values = {"code": "zhi", "name": {settings.HUB_LANGUAGE: "ZHI"}}
RELATIONS = Field("relationsByAttribute", ("attributes", fields.RELATIONS_ATTRIBUTE), forms.OPTIONS)
_SPELLINGS = {"pkwiu": "PKWiU", "rohs": "RoHS", "nos": "N.O.S."} | {
    word: word.upper() for word in ("pid", "id", "ce", "sds", "reach", "scip", "ufi", "www", "url")
}


def definition(field: Field) -> Values:
    code = field.path[1]
    words = code.removeprefix(fields.PREFIX).split("_")
    name = " ".join(_SPELLINGS.get(word, word) for word in words)
    return {
        "code": code,
        "name": {settings.HUB_LANGUAGE: name[0].upper() + name[1:]},
        "type": field.form.attribute_type,
        "unit": fields.ATTRIBUTE_UNITS.get(field.name, ""),
    }


def install_group(recorder: Recorder) -> None:
    with changing_records(recorder):
        AttributeGroup.objects.get_or_create(code=GROUP["code"], defaults=GROUP)


def records(www_blocks: int) -> Iterator[Values]:
    """All of them, with their options."""
    blocks = [field for number in range(www_blocks) for field in fields.www_block(number + 1)]
    for field in (*fields.GENERAL, *blocks):
        if field.path[0] == "attributes":
            options = [{"code": option, "name": option} for option in field.form.options]
            yield {**definition(field), "group": GROUP["code"], "options": options}


def suggest(references: References, table: Iterable[Field], attributes: Values) -> None:
    """Those that a pulled article has a value for, and the hub lacks."""
    missing = attributes.keys() - references.data.attributes.keys()
    for field in table:
        if field.path[-1] in missing:
            group = references.suggest(AttributeGroup(**GROUP))
            references.suggest(Attribute(**definition(field), group=group))
