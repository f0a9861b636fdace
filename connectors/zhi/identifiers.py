"""The hub's codes as ZHI's identifiers, and back. None is ever cut to fit."""

import base64
import hashlib
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from catalog.documents.values import fold
from catalog.problems import shown
from catalog.reference.snapshot import Reference
from connectors.core.codes import Codes


class _Rule(NamedTuple):
    table: str
    noun: str
    longest: int
    plain: bool = True
    """Only A-Z, a-z, 0-9, _ and -."""

    def allows(self, identifier: str) -> bool:
        is_plain = re.fullmatch("[A-Za-z0-9_-]+", identifier)
        return len(identifier) <= self.longest and bool(is_plain or not self.plain)


RULES = {
    "articles": _Rule("", "article", 32, plain=False),
    "categories": _Rule("category", "category", 16),
    "trees": _Rule("tree", "category tree", 16),
    "attributes": _Rule("attribute", "attribute", 60, plain=False),
    "attribute_groups": _Rule("attribute_group", "attribute group", 16, plain=False),
    "labels": _Rule("label", "label", 16),
    "parties": _Rule("party", "supplier or buyer", 16),
}


class Unfit(ValueError):
    """A code that cannot go to ZHI. `reason` ranks it among what holds articles back."""

    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message)
        self.reason = reason


def short_identifier(code: str, salt: str = "") -> str:
    """Sixteen characters at most: a hint for people, and 40 bits that depend on the whole code."""
    hint = re.sub("[^a-z0-9]", "", fold(code))[:7]
    digest = base64.b32encode(hashlib.sha256(f"{code}{salt}".encode()).digest())
    return f"{hint}_{digest[:8].decode().lower()}"


def family_identifier(parent: str, axis: str) -> str:
    return short_identifier(parent, f"\n{axis}")


def may_be_family(identifier: str) -> bool:
    return bool(re.fullmatch("[a-z0-9]{0,7}_[a-z2-7]{8}", identifier))


class Identifiers:
    def __init__(self, codes: Codes, reference: Reference, *, shorten: bool) -> None:
        self.codes = codes
        self.reference = reference
        self._shorten = shorten
        self._shortened: dict[tuple[str, str], dict[str, str]] = {}

    def out(self, kind: str, code: str, owner: str = "") -> str:
        """Raises Unfit."""
        rule, identifier = RULES[kind], self.codes.out(kind, code, owner)
        if rule.allows(identifier):
            if kind != "articles" or self.back(kind, identifier) == code:
                return identifier
        elif self._shorten and rule.table and identifier == code:
            identifier = short_identifier(code)
            if self.back(kind, identifier, owner) == code:
                return identifier
        else:
            letters = " of A-Z, a-z, 0-9, _ and -" if rule.plain else ""
            raise Unfit(
                f"ZHI takes at most {rule.longest} characters{letters} for the {rule.noun} "
                f"{shown(identifier)}. Give it a code mapping of the kind {kind}.",
                f"{kind}_code_not_allowed",
            )
        raise Unfit(
            f"Another {rule.noun} is already {shown(identifier)} on ZHI. "
            f"Give {shown(code)} a code mapping of its own.",
            "identifier_taken",
        )

    def back(self, kind: str, identifier: str, owner: str = "") -> str:
        code, rule = self.codes.back(kind, identifier, owner), RULES[kind]
        rows: Mapping[str, Any] = self.reference.table(rule.table, owner)
        if code in rows or not self._shorten:
            return code
        if (kind, owner) not in self._shortened:
            unfit = (each for each in rows if not rule.allows(each))
            self._shortened[kind, owner] = {short_identifier(each): each for each in unfit}
        return self._shortened[kind, owner].get(identifier, code)
