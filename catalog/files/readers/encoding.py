"""Telling a text file's encoding.

Marks and valid UTF-8 settle most files. Among the legacy code pages, statistical detectors misread
short files, so each candidate is judged by spelling instead: read in the wrong code page, a word
gets letters in places where no language puts them. If that does not settle it, the user is asked.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from catalog.files.options import Question
from catalog.problems import HubError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN, _CENTRAL, _TURKISH = "windows-1252", "windows-1250", "windows-1254"
# The second group is tried only when none of the first reads well.
_CANDIDATES = ((_WESTERN, _CENTRAL, "iso-8859-2", _TURKISH), ("mac-roman", "cp850", "cp852"))
_ONLY_WHEN_GIVEN = ("windows-1251", "windows-1253", "windows-1257", "shift-jis", "gb18030")
ENCODINGS = ("utf-8", *_CANDIDATES[0], *_CANDIDATES[1], *_ONLY_WHEN_GIVEN)
"""To offer when asking. Any other that Python knows will do."""
_ALPHABETS = [
    frozenset(letters)
    for letters in (
        "àâçèéêëîïôùûüÿœ",  # French, Dutch
        "áéíñóúü",  # Spanish
        "àçèéíïòóúü",  # Catalan
        "àáâãçéêíóôõú",  # Portuguese
        "àèéìòù",  # Italian
        "äéöüß",  # German
        "åäéöšž",  # Swedish, Finnish
        "åæéø",  # Danish, Norwegian
        "áæðéíóöúýþ",  # Icelandic
        "ąćęłńóśźż",  # Polish
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíĺľňóôŕšťúýž",  # Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
        "âçğıöşü",  # Turkish
    )
]
_C, _V = "[bcdfghjklmnpqrstvwxz]", "[aeiouy]"
# Where a letter does not stand in the languages that have it.
_MISPLACED = {
    "è": r"\bè[^rvx\W]|è[aeiouyáéíkn](?<!èn)|[aeou]èn",
    "ì": r"ì\w",
    "ù": r"ù\w",
    "ñ": rf"ñ(\b|{_C})",
    "õ": "õ(?!e)",
    "œ": "œ(?![uid])",
    "ê": r"ê[bdgkwz]|iê\b|[kwz]ê",
    "æ": f"{_V}æ",
    "ø": f"{_V}ø{_V}|ø[eiíáé]",
    "ń": rf"\bń|ń({_V}|[áéíó])",
    "ę": r"\bę|ę(te|me|ch?e|pe|ne|t|s)s?\b|[vqx]",
    "ź": "[bcfghklmnprstvwz]ź",
    "ć": rf"{_C}ć({_C}|\b)",
    "č": rf"{_C}č([^k\W](?<={_C})[aeiou]?s?\b|[vqg])|ič(re|me|ce|ge)s?\b|(\b|[fhkt])č\b|č[xs]",
    "ř": rf"(\b|{_C})ř({_C}|\b)",
    "š": rf"w|[bcdfghlmsz]š({_C}|\b)",
    "ů": rf"(\b|{_V})ů",
    "ď": "[aeo]ď[dnstve]",
    "ň": "[rt]ň[nr]",
    "ĺ": "(?<![bdhkmstž])ĺ|ĺ(?![bhkpňž])",
    "ľ": "ľ[eií]",
    "ŕ": "(?<![hkmtvž])ŕ|ŕ(?![bkmnš]|t[aá])",
    "ă": r"ă[oe]\b",
    "ő": r"őes\b",
}
_SIGNS = frozenset("€£¥¢°®©™±×÷½¼¾§·–—…‘’‚“”„«»´•µ\xa0\xad")
_SIGN_AMONG_LETTERS = re.compile(r"[€£¥¢¼¾½§±‚µ][^\W\d]{2}|\w[£¥¢¼¾½§±‚]|\w[•«»„“”‘…©]\w")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_UNIT_OR_ORDINAL = re.compile(r"(?i)\W?([cdkm]?m[²³]|n?[ºª]c?|[¿¡][a-záéíóúñ]+|µ[a-z]{1,2})\W?")
_WORDS_JUDGED = 5000
_LEAD_BYTES = frozenset("ÂÃÄÅâ")


def detect_encoding(path: Path, head: bytes, given: str | None) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if given:
        # No legacy text is valid UTF-8 by chance: the supplier has moved on since the profile.
        is_unicode = not head.isascii() and 0 not in head and _is_utf8(path)
        return "utf-8" if _checked(given) and is_unicode else given
    sample = head[:2000]
    if sample.count(0) > len(sample) // 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return "utf-8" if _is_utf8(path) else _code_page(path)


def not_in_encoding(path: Path, encoding: str) -> HubError:
    message = (
        f"In line {_first_fault(path, encoding):,} the file is cut off, or is not in {encoding}. "
        "Give its encoding (--encoding), or save it as UTF-8."
    )
    return Question(message, "encoding", ENCODINGS)


def garbled_word(text: str) -> tuple[str, str] | None:
    """The first word that is UTF-8 read as Windows-1252, and what it was."""
    for word in () if text.isascii() else text.split(" "):
        if not _LEAD_BYTES.isdisjoint(word):
            with suppress(UnicodeError):
                return word, word.encode(_WESTERN).decode()
    return None


def _first_fault(path: Path, encoding: str) -> int:
    decoder, line = codecs.getincrementaldecoder(encoding)("replace"), 1
    with suppress(UnicodeError):
        for chunk in _chunks(path):
            good, fault, _ = decoder.decode(chunk).partition("\ufffd")
            line += good.count("\n")
            if fault:
                break
    return line


def _checked(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise HubError(f"{shown(name)} is not an encoding, such as windows-1252.") from None
    return name


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            yield chunk + file.readline(1000)


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in _chunks(path):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _words(path: Path) -> list[bytes]:
    """The distinct words that are not plain ASCII."""
    words: dict[bytes, None] = {}
    for chunk in _chunks(path):
        lines = b"\n".join(line for line in chunk.splitlines() if not line.isascii())
        words |= dict.fromkeys(_WORD.findall(lines))
        if len(words) > _WORDS_JUDGED:
            break
    return list(words)[:_WORDS_JUDGED]


def _code_page(path: Path) -> str:
    words = _words(path)
    if sum("\ufffd" not in word.decode("utf-8", "replace") for word in words) * 2 >= len(words):
        raise not_in_encoding(path, "utf-8")
    for candidates in _CANDIDATES:
        faults = _faults(words, candidates)
        best, *rivals = sorted(faults, key=lambda name: len(faults[name]))
        if len(own := faults[best]) > len(words) // 8:
            continue
        # ISO 8859-2 has letters where Western text has signs, so it would always be in the race.
        rivals = [
            each
            for each in rivals
            if len(faults[each] - own) <= 2 * len(own - faults[each])
            and (best, each) != (_WESTERN, "iso-8859-2")
        ]
        # Baltic files read well as Turkish, so that only ever casts doubt on the others.
        if not rivals and best != _TURKISH:
            return best
        raise _undecided(words, best, rivals[0] if rivals else _WESTERN)
    raise _undecided(words, _WESTERN, _CENTRAL)


def _faults(words: list[bytes], candidates: tuple[str, ...]) -> dict[str, set[int]]:
    """Which words are misspelt in each code page. Of those that read alike, the first stands."""
    readings: dict[tuple[str, ...], str] = {}
    for name in candidates:
        readings.setdefault(tuple(word.decode(name, "replace") for word in words), name)
    return {
        name: {place for place, word in enumerate(reading) if not _is_plausible(word)}
        for reading, name in readings.items()
    }


def _undecided(words: list[bytes], first: str, second: str) -> Question:
    differing = (w for w in words if w.decode(first, "replace") != w.decode(second, "replace"))
    word = next(differing, words[0])
    message = (
        f"The file's encoding cannot be told: a word reads {shown(word.decode(first, 'replace'))} "
        f"in {first} and {shown(word.decode(second, 'replace'))} in {second}. "
        "Give the encoding (--encoding), or save the file as UTF-8."
    )
    return Question(message, "encoding", ENCODINGS)


def _is_plausible(word: str) -> bool:
    if _UNIT_OR_ORDINAL.fullmatch(word):
        return True
    if len(word) > 2 and not re.search("[A-Za-z]", word) and not _SIGNS.issuperset(word):
        return False
    parts = "".join(" " if letter in _SIGNS else letter for letter in word).split()
    return not _SIGN_AMONG_LETTERS.search(word) and all(map(_is_spelt_well, parts))


def _is_spelt_well(word: str) -> bool:
    if any(a.islower() and a != "ß" and b.isupper() and not b.isascii() for a, b in pairwise(word)):
        return False
    lower = word.replace("İ", "i").lower()
    letters = {letter for letter in lower if not letter.isascii()}
    return any(letters <= alphabet for alphabet in _ALPHABETS) and not any(
        re.search(_MISPLACED[letter], lower) for letter in letters & _MISPLACED.keys()
    )
