"""The order that headers give their columns: a main group before its subgroup, picture 1 first."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from catalog.files.synonyms import plain_header

_OF_GOODS = "(?:product|produkt|waren|artikel|article|item)?"
_LEVEL = "(?:level|nivel|niveau|ebene|stufe|livello|poziom)"
_HEADER = re.compile(
    rf"{_OF_GOODS}(?P<top>main|top|super|macro|haupt|ober|hoofd)?"
    rf"(?P<below>(?:sub|sous|unter|sotto|onder|pod)*){_OF_GOODS}"
    r"(?P<noun>category|categori[ae]|kategori[ae]|groupe?|grupp?[aeo]|groep|famil(?:y|i[ae]|le)"
    rf"|famiglia|rodzina|{_LEVEL}(?=[0-9]))"
    rf"(?P<principal>principale?|glowna|nadrzedna)?(?:{_LEVEL}|l)?(?P<number>[0-9]{{1,2}})?(?:name)?"
)
_BELOW = re.compile("sub|sous|unter|sotto|onder|pod")


class Level(NamedTuple):
    noun: str
    is_top: bool = False
    below: int = 0
    number: int = 0

    @property
    def is_ranked(self) -> bool:
        return bool(self.is_top or self.below or self.number)


def level_of(header: str) -> Level | None:
    """For a header such as `Main group`, `Sous-famille` or `Level 2`."""
    if not (parts := _HEADER.fullmatch(plain_header(header))):
        return None
    is_top, below = bool(parts["top"] or parts["principal"]), len(_BELOW.findall(parts["below"]))
    return Level(parts["noun"], is_top, below, int(parts["number"] or 0))


def from_the_top(headers: Sequence[str]) -> list[int]:
    """The places of a path's headers, from its top down. Where they do not tell, as they stand."""
    levels = [level_of(header) or Level(header) for header in headers]
    nouns = [level.noun for level in levels if not level.is_top and not level.below]

    def rank(place: int) -> tuple[bool, int, int, int]:
        noun, is_top, below, number = levels[place]
        # A subfamily follows its family, also where a category stands above both.
        return not is_top, nouns.index(noun) if noun in nouns else len(nouns), below, number

    return sorted(range(len(headers)), key=rank)


def by_number(headers: Sequence[str]) -> list[int]:
    """The places of headers such as `Photo`, `Photo 2` and `Photo 10`, in that order."""
    numbers = [re.search(r"([0-9]{1,5})\W?$", header) for header in headers]
    ranks = [int(number[1]) if number else 0 for number in numbers]
    return sorted(range(len(headers)), key=ranks.__getitem__)
