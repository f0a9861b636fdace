"""An article's attributes as a reference's `attributes` and `organic`, and back."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from django.conf import settings

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import Values
from catalog.models import Attribute
from catalog.problems import Path, Problem, shown
from catalog.reference.snapshot import Reference
from catalog.writing.references import References
from connectors.consentio.keys import OWN_CODE, hub_codes
from connectors.consentio.record import SENTINELS
from connectors.consentio.texts import is_stand_in, likeness, parsed, written, yes_or_no
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

_ORGANIC = "organic"
_line = partial(values.text, limit=256)
_FILLED: dict[Path, Callable[[str], str]] = {
    ("gtin",): values.gtin,
    **{(name,): _line for name in ("barcode", "brand", "supplier_code", "manufacturer_code")},
}
"""The built-in fields that an attribute which shows them can fill."""
_ZERO = Problem(
    ("attributes",),
    "Consentio takes 0, NULL, --- and _ for empty, so attributes with such a value are not sent.",
    "sentinel_value",
)
_SHARED_KEY = Problem(
    ("attributes",),
    "Of several attributes that are mapped to one key, only the last is sent. Map them apart.",
    "shared_attribute_key",
)


class Attributes:
    """Those of one article, which may be new, beside what Consentio is known to hold."""

    def __init__(
        self, subject: Subject | None, held: Payload, context: Context, data: Reference
    ) -> None:
        self._codes, self._language, self._data = context.codes, context.language, data
        self._own = subject.document.get("attributes", {}) if subject else {}
        self._held = held
        self._texts = {code: self._written(code, value) for code, value in self._own.items()}
        flags = [code for code in self._own if self._codes.out("attributes", code) == _ORGANIC]
        self._flag = flags[-1] if flags else self._codes.back("attributes", _ORGANIC)
        if self._codes.out("attributes", self._flag) != _ORGANIC:
            self._flag = ""
        self._ours = {
            code: (self._key(code), text) for code, text in self._texts.items() if code not in flags
        }
        self._theirs = self._by_hub_code(held)

    def out(self, subject: Subject) -> list[Payload]:
        sent: dict[tuple[str, str], str] = {}
        for code, (key, text) in self._ours.items():
            if there := self._theirs.get(code):
                key = there["attribute"] if self._codes.out("attributes", code) == code else key
                text = self._spelling(code, text, there["value"])
            elif (
                self._held
                and self._type(code) == AttributeType.TRANSLATED_TEXT
                and is_stand_in(self._own[code], subject.document.get("name", {}), self._language)
            ):
                continue
            if text in SENTINELS:
                subject.unsent.append(_ZERO)
                continue
            # A key repeats only where Consentio repeated it.
            repeat = code if "~" in code else ""
            if (key, repeat) in sent:
                subject.unsent.append(_SHARED_KEY)
            sent[key, repeat] = text
        for code, there in self._theirs.items():
            if code not in self._ours and self._fault(code, there["value"]):
                sent[there["attribute"], code] = there["value"]
        pairs = sorted((key, text) for (key, _), text in sent.items())
        return [{"attribute": key, "value": text} for key, text in pairs]

    def organic(self, subject: Subject) -> str:
        if self._flag not in self._own:
            return self._held.get("organic", "false") if self._as_flag(True) is None else "false"
        text = self._texts[self._flag]
        if (answer := self._says_organic()) is None:
            message = (
                f"{shown(text)} is neither yes nor no, so the article does not go as organic. "
                "Write true or false, or map the option to one of them."
            )
            subject.warnings.append(Problem(("attributes", self._flag), message, "unclear_organic"))
        return "true" if answer else "false"

    def back(self, record: Payload, references: References, warnings: list[Problem]) -> Values:
        found = self._by_hub_code(record)
        # A zero is never sent, so its absence there does not deny it.
        result = {
            code: self._own[code]
            for code, (_, text) in self._ours.items()
            if text == "0" and code not in found
        }
        for code, each in found.items():
            key, text = each["attribute"], each["value"]
            if self._type(code) in CHOICE_TYPES and text == self._texts.get(code):
                result[code] = self._own[code]
            elif fault := self._fault(code, text):
                message = f"{fault} It is not taken. Correct it in Consentio."
                warnings.append(Problem(("attributes", code), message, "value_omitted"))
            elif text == "0" or text not in SENTINELS:
                result[code] = self._value(code, text)
                if code != self._codes.back("attributes", key):
                    name = {settings.HUB_LANGUAGE: key.strip()[:200] or code}
                    references.suggest(Attribute(code=code, name=name, metadata={OWN_CODE: key}))
        # "false" is also what Consentio says when it was told nothing.
        if record["organic"] == "true":
            result[self._flag] = self._as_flag(True)
        elif self._flag in self._own and self._held.get("organic") == "true":
            result[self._flag] = self._as_flag(False)
        return result

    def fields(self, read: Values) -> Values:
        """The built-in fields that the article lacks and these attributes show."""
        paths = {code: self._data.mirrors.get(code) for code in read.keys() - self._own.keys()}
        return {path[0]: read[code] for code, path in paths.items() if path and path in _FILLED}

    def _by_hub_code(self, record: Payload) -> dict[str, Payload]:
        if not (given := record.get("attributes")):
            return {}
        entries = [(each["attribute"], (likeness(each["value"]),)) for each in given]
        ours = {code: (key, (likeness(text),)) for code, (key, text) in self._ours.items()}
        codes = hub_codes(
            entries, ours, lambda key: self._codes.back("attributes", key), self._flag
        )
        return dict(zip(codes, given, strict=True))

    def _key(self, code: str) -> str:
        key, attribute = self._codes.out("attributes", code), self._data.attributes.get(code)
        return str(attribute.metadata.get(OWN_CODE, key)) if attribute and key == code else key

    def _type(self, code: str) -> str:
        attribute = self._data.attributes.get(code)
        return attribute.type if attribute else AttributeType.TEXT

    def _written(self, code: str, value: Any) -> str:
        if self._type(code) in CHOICE_TYPES:
            value = [self._codes.out("options", option, code) for option in _listed(value)]
        return written(value, self._language)

    def _parsed(self, code: str, text: str) -> Any:
        if code not in self._own and (clean := _FILLED.get(self._data.mirrors.get(code, ()))):
            return clean(text)
        if (kind := self._type(code)) not in CHOICE_TYPES:
            return parsed(text, kind)
        options = _listed(self._own.get(code, [])), self._data.options(code)
        return parsed(
            text, kind, *([self._codes.out("options", o, code) for o in each] for each in options)
        )

    def _spelling(self, code: str, ours: str, theirs: str) -> str:
        """Consentio's, if it means the same."""
        with suppress(ValueError):
            is_open = theirs != ours and theirs not in SENTINELS
            if is_open and self._parsed(code, theirs) == self._parsed(code, ours):
                return theirs
        return ours

    def _fault(self, code: str, text: str) -> str:
        """Why the hub cannot hold this value, if it cannot."""
        try:
            self._parsed(code, text)
        except ValueError as error:
            return "" if text in SENTINELS else str(error)
        return ""

    def _value(self, code: str, text: str) -> Any:
        try:
            value = self._parsed(code, text)
        except ValueError:
            return None
        kind = self._type(code)
        if kind in CHOICE_TYPES:
            chosen = sorted({o for each in _listed(value) for o in self._options(code, each)})
            return chosen if kind == AttributeType.MULTI_SELECT else chosen[0]
        return {self._language: value} if kind == AttributeType.TRANSLATED_TEXT else value

    def _options(self, code: str, remote: str) -> list[str]:
        own = _listed(self._own.get(code, []))
        return [each for each in own if self._codes.out("options", each, code) == remote] or [
            self._codes.back("options", remote, code)
        ]

    def _says_organic(self) -> bool | None:
        answer = yes_or_no(self._texts[self._flag])
        return (
            yes_or_no(written(self._own[self._flag], self._language)) if answer is None else answer
        )

    def _as_flag(self, answer: bool) -> Any:
        """The value with which the hub's attribute says so. None if it has no way to."""
        code, word = self._flag, written(answer, "")
        if code in self._own and self._says_organic() is answer:
            own = self._own[code]
            return {self._language: self._texts[code]} if isinstance(own, dict) else own
        if code not in self._data.attributes:
            return answer if code else None
        if self._type(code) == AttributeType.NUMBER:
            return str(int(answer))
        remotes = (self._written(code, option) for option in self._data.options(code))
        return self._value(code, next((o for o in remotes if yes_or_no(o) is answer), word))


def _listed(value: Any) -> list[str]:
    return value if isinstance(value, list) else [value]
