"""Telling a text file's encoding.

Marks and valid UTF-8 settle most files. Among the legacy code pages, statistical detectors misread
short files, so each candidate is judged by spelling instead: read in the wrong code page, a word
gets letters in places where no language puts them. If that does not settle it, the user is asked.
"""

import codecs
import re
from collections.abc import Iterator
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
# The second group is tried only when neither of the first reads well.
_CANDIDATES = (
    ("windows-1252", "windows-1250"),
    ("iso-8859-2", "mac-roman", "cp850", "cp852", "windows-1251", "windows-1254"),
)
ENCODINGS = (
    "utf-8",
    *_CANDIDATES[0],
    *_CANDIDATES[1],
    "windows-1253",
    "windows-1257",
    "shift-jis",
    "gb18030",
)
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
        "ąćęłńóśźż",  # Polish
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíĺľňóôŕšťúýž",  # Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
        "âçğıöşü",  # Turkish
    )
]
_CONSONANT = "[bcdfghjklmnpqrstvwxz]"
_MISPLACED = re.compile(
    "|".join(
        (
            r"\bè\w|è[aeiouyáéí]|[aeou]è[kn]|[ìòù]\w\w|[ìù]\w",
            rf"ñ(\b|{_CONSONANT})|œ(?![uid])|ê[bdgkwz]|iê\b|[kwz]ê|[aeiouy]æ|[aeiouy]ø[aeiouy]",
            r"ń[aeiouyáéíó]|\b[ńęůă]|ă[oe]\b|çő|őes\b|ŕ\b|\bŕ|\bĺ|ĺ\b|[aeiouy][ĺŕů]",
            rf"{_CONSONANT}č({_CONSONANT}[aeiou]?s?\b|[vqg])|ič(re|me|ce|ge)s?\b|(\b|[fhkt])č\b",
            rf"{_CONSONANT}[řć]({_CONSONANT}|\b)(?<![śźż]ć)|ę(te|me|ch?e|pe|ne|t|s)s?\b",
        )
    )
)
_SIGNS = frozenset("€£¥¢°®©™±×÷½¼¾§·–—…‘’‚“”„«»´•µØø\xa0\xad")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CYRILLIC = re.compile("[а-яёіїєґў]+")
_UNIT_OR_ORDINAL = re.compile(r"(?i)\W?([cdkm]?m[²³]|n?[ºª]c?|[¿¡][a-záéíóúñ]+|µ[a-z]{1,2})\W?")
_WORDS_JUDGED = 5000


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
    return "utf-8" if _is_utf8(path) else _code_page(_words(path))


def not_in_encoding(encoding: str) -> HubError:
    message = (
        f"The file is cut off, or is not all in the encoding {encoding}. "
        "Give its encoding (--encoding), or save it as UTF-8."
    )
    return Question(message, "encoding", ENCODINGS)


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


def _code_page(words: list[bytes]) -> str:
    if sum("\ufffd" not in word.decode("utf-8", "replace") for word in words) * 2 >= len(words):
        raise not_in_encoding("UTF-8")
    for candidates in _CANDIDATES:
        readings: dict[tuple[str, ...], str] = {}
        for name in candidates:
            readings.setdefault(tuple(word.decode(name, "replace") for word in words), name)
        (faults, name), *others = sorted(
            (sum(not _is_plausible(word) for word in reading), name)
            for reading, name in readings.items()
        )
        if faults <= len(words) // 8:
            if all(other > faults * 2 for other, _ in others):
                return name
            break
    first, second = _CANDIDATES[0]
    differing = (w for w in words if w.decode(first, "replace") != w.decode(second, "replace"))
    word = next(differing, words[0])
    message = (
        f"The file's encoding cannot be told: a word reads {shown(word.decode(first, 'replace'))} "
        f"in {first} and {shown(word.decode(second, 'replace'))} in {second}. "
        "Give the encoding (--encoding), or save the file as UTF-8."
    )
    raise Question(message, "encoding", ENCODINGS)


def _is_plausible(word: str) -> bool:
    if _UNIT_OR_ORDINAL.fullmatch(word):
        return True
    if re.match(r"[£¥]\w|.*\w[£¥¢¼¾½§±•«»„“”‚‘…]\w", word):
        return False
    parts = "".join(" " if c in _SIGNS and c not in "Øø" else c for c in word).split()
    return all(map(_is_spelt_well, parts))


def _is_spelt_well(word: str) -> bool:
    if word.isascii() or word in "Øø":
        return True
    lower = word.replace("İ", "i").lower()
    if any(
        a.islower() and b.isupper() and not (a + b).isascii() and a != "ß"
        for a, b in pairwise(word)
    ):
        return False
    if _CYRILLIC.fullmatch(lower):
        return True
    letters = {letter for letter in lower if not letter.isascii()}
    return any(letters <= alphabet for alphabet in _ALPHABETS) and not _MISPLACED.search(lower)
