"""Each kind of value as ZHI writes it and as the hub does. What does not fit raises ValueError."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from catalog.documents import values
from catalog.documents.attributes import CLEANERS, AttributeType
from catalog.problems import shown

NOT_APPLICABLE = "-"
_ETIM_WORDS = {"NA": "not_applicable", "UN": "unknown"}


class Form(NamedTuple):
    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = lambda value: value
    attribute_type: AttributeType = AttributeType.TEXT
    """For a field that the hub keeps as an attribute."""
    options: tuple[str, ...] = ()


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def scaled(number: Any, power: int) -> str:
    return values.plain(Decimal(values.number(number)).scaleb(power))


def sent_tags(tags: Iterable[str]) -> dict[str, str]:
    """ZHI's languages have two letters. `pt-BR` goes as `pt`, unless there is a `pt`."""
    ordered = sorted(tags, reverse=True)
    return {base: tag for tag in ordered if len(base := tag.partition("-")[0]) == 2}


def by_language(texts: Mapping[str, Any]) -> dict[str, Any]:
    return {base: texts[tag] for base, tag in sent_tags(texts).items()}


def retagged(texts: Mapping[str, Any], own: Iterable[str]) -> dict[str, Any]:
    """ZHI's texts, each under the tag that the hub's own text in that language has."""
    tags = sent_tags(own)
    return {tags.get(base, base): text for base, text in texts.items()}


def coded(words: Mapping[str, str]) -> Form:
    """From ZHI's codes, each with the hub's word."""
    codes = {word: code for code, word in words.items()}

    def read(code: Any) -> str:
        if str(code) not in words:
            raise ValueError(f"{shown(code)} is not a code that the hub knows.")
        return words[str(code)]

    def write(word: str) -> str:
        if word.lower() not in codes and word not in words:
            raise ValueError(f"ZHI has no code for {shown(word)}. Map it to one.")
        return codes.get(word.lower(), word)

    return Form(read, write)


def choice(*options: str) -> Form:
    def write(option: str) -> str:
        if option not in options:
            raise ValueError(f"{shown(option)} is not one of {', '.join(options)}.")
        return option

    return Form(values.reference_code, write, AttributeType.SELECT, options)


def of_any_type(form: Form) -> Form:
    """For an attribute that someone may have given another type than ZHI's field has."""
    clean = CLEANERS[form.attribute_type]
    return form._replace(write=lambda value: form.write(clean(value)))


def matching(pattern: str) -> Form:
    def read(value: Any) -> str:
        if not re.fullmatch(pattern, text := values.text(value)):
            raise ValueError(f"{shown(text)} is not of the form that the hub takes.")
        return text

    return Form(read)


def statements(pattern: str) -> Form:
    """ZHI lists the parts of `P301+P310` one by one, and `H360FD` as `H360`."""
    one = matching(pattern).read
    return Form(
        lambda codes: sorted({one(code) for code in listed(codes)}),
        lambda codes: sorted({part for code in codes for part in re.findall(pattern, code)}),
    )


def is_adr(hazard_class: Mapping[str, Any]) -> bool:
    return bool(hazard_class["standard"].lower() == "adr")


def class_code(name: str) -> str:
    """ZHI lists explosives as one class, without divisions such as `1.4` or `1.4S`."""
    return "1" if re.fullmatch(r"1\.[1-6] ?[A-S]?", name) else name


def _lines(items: Any) -> str:
    return "\n".join(values.code(item, values.TEXT_LENGTH) for item in listed(items))


def _items(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def _keywords(texts: Any) -> dict[str, str]:
    if not isinstance(texts, dict):
        return values.translated(_lines(texts))
    return values.translated({language: _lines(items) for language, items in texts.items()})


def _ends(ends: Mapping[str, str]) -> list[str]:
    if len(ends) < 2:
        raise ValueError("ZHI needs both ends of a range.")
    return [ends["from"], ends["to"]]


def _read_feature(value: Any) -> Any:
    if isinstance(value, list):
        return values.number_range(value)
    if isinstance(value, bool) or value in ("true", "false"):
        return values.boolean(value)
    if re.fullmatch("EV[0-9]{6}|NA|UN", str(value)):
        return _ETIM_WORDS.get(value, value)
    return values.number(value)


def _write_feature(value: Any) -> Any:
    if isinstance(value, dict):
        return _ends(value)
    return {word: code for code, word in _ETIM_WORDS.items()}.get(value) or values.scalar_text(
        value
    )


def _etim_version(version: str) -> str:
    if match := re.fullmatch(r"(?:ETIM[- ]?)?([6-9])(?:\.0)?", version, re.IGNORECASE):
        return match[1]
    raise ValueError(f"ZHI takes ETIM versions 6 to 9, not {shown(version)}.")


TEXT = Form(values.scalar_text)
LINE = Form(lambda value: values.text(value, 256))
TEXTS = Form(values.translated, by_language, AttributeType.TRANSLATED_TEXT)
NAME = Form(lambda value: values.translated(value, 1000), by_language)
NUMBER = Form(values.number, attribute_type=AttributeType.NUMBER)
AMOUNT = Form(values.amount)
POSITIVE = Form(values.positive, attribute_type=AttributeType.NUMBER)
FRACTION = Form(lambda vat: values.between(0, 100)(scaled(vat, 2)), lambda vat: scaled(vat, -2))
FLAG = Form(values.boolean, values.scalar_text, AttributeType.BOOLEAN)
DAY = Form(values.day, attribute_type=AttributeType.DATE)
RANGE = Form(values.number_range, _ends, AttributeType.RANGE)
OPTION = Form(values.reference_code, attribute_type=AttributeType.SELECT)
OPTIONS = Form(CLEANERS[AttributeType.MULTI_SELECT], attribute_type=AttributeType.MULTI_SELECT)
LINES = Form(_lines, _items)
KEYWORDS = Form(
    _keywords,
    lambda texts: by_language({language: _items(text) for language, text in texts.items()}),
    AttributeType.TRANSLATED_TEXT,
)
GTIN = Form(values.gtin)
URL = Form(values.url)
# A GET may give the picture by language, but a PUT takes one address.
IMAGE = Form(lambda url: values.text(values.in_language(url) if isinstance(url, dict) else url))
LANGUAGES = Form(
    lambda tags: sorted({values.language(tag) for tag in listed(tags)}),
    lambda tags: sorted(sent_tags(tags)),
)
HAZARD_CLASSES = Form(
    lambda names: [{"standard": "adr", "name": LINE.read(name)} for name in listed(names)],
    lambda classes: list(dict.fromkeys(class_code(c["name"]) for c in classes if is_adr(c))),
)
FEATURE = Form(_read_feature, _write_feature)
ETIM_VERSION = Form(LINE.read, _etim_version)

BY_ATTRIBUTE_TYPE: dict[str, Form] = {
    form.attribute_type: form for form in (TEXT, TEXTS, NUMBER, RANGE, FLAG, DAY, OPTION, OPTIONS)
}
