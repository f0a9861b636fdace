"""What a column's values suggest, where its header says nothing. A person confirms these."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

from catalog.files.cells.identifiers import read_gtin, read_identifier
from catalog.files.cells.money import read_price
from catalog.files.cells.numbers import Notation
from catalog.files.cells.packs import read_pack

_ANY = Notation()
_PICTURE = re.compile(r"https?://\S+\.(jpe?g|png|webp|gif)\b", re.IGNORECASE)
_CODE = re.compile(r"(?=.*[0-9])[\w./-]{2,40}")
_DECIMAL_OR_DATE = re.compile(r"[0-9]+[.,][0-9]+|[0-9]+([-/.])[0-9]+\1[0-9]+")
_WORDS = re.compile(r"[^\W\d]{3}")

_SIGNS: dict[str, Callable[[str], object]] = {
    "gtin": lambda text: read_gtin(read_identifier(text)),
    "attachments.picture": _PICTURE.match,
    "rates.default.price": lambda text: read_price(text, _ANY)[1],
    "content": lambda text: not read_pack(text, _ANY, american=True).counts,
    "pack": lambda text: read_pack(text, _ANY, american=True),
    "category": lambda text: " > " in text,
}


def guess_targets(samples: Mapping[int, Sequence[str]], taken: Collection[str]) -> dict[int, str]:
    """For each column by its index, from a sample of its cells that are not blank."""
    free = {index: texts for index, texts in samples.items() if texts}
    guessed: dict[int, str] = {}

    def choose(
        target: str, test: Callable[[str], object], least: float, *, unique: float = 0
    ) -> None:
        shares = {
            index: sum(_passes(test, text) for text in texts) / len(texts)
            for index, texts in free.items()
            if len(set(texts)) >= len(texts) * unique
        }
        best = max(shares, key=shares.__getitem__, default=None)
        if target not in taken and best is not None and shares[best] >= least:
            guessed[best] = target
            del free[best]

    for target, test in _SIGNS.items():
        # A code that many articles share is no GTIN of theirs, whatever its check digit.
        choose(target, test, 0.95 if target == "content" else 0.7, unique=0.5 * (target == "gtin"))
    choose(
        "code",
        lambda text: _CODE.fullmatch(text) and not _DECIMAL_OR_DATE.fullmatch(text),
        0.95,
        unique=0.95,
    )
    choose(
        "name",
        lambda text: _WORDS.search(text) and len(text) < 150 and "://" not in text,
        0.9,
        unique=0.6,
    )
    return guessed


def _passes(test: Callable[[str], object], text: str) -> bool:
    try:
        return bool(test(text))
    except ValueError:
        return False
