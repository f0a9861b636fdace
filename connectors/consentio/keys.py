"""The hub's codes for a reference's units and attributes.

Consentio's keys may hold anything and may repeat. The hub's are unique, and part of a field's path.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from zlib import crc32

from catalog.documents import values

OWN_CODE = "consentio_code"
"""In the metadata of a category or an attribute that a pull had to give another code."""
_LONGEST = values.REFERENCE_CODE_LENGTH - 20

Entry = tuple[str, tuple[str, ...]]
"""Consentio's key, and the values by which two entries of one key are told apart."""


def fitted(code: str, clean: Callable[[str], str] = values.key) -> str:
    """The code itself if the hub can hold it, else a likeness: `3_6KG` for `3.6KG`."""
    code = unicodedata.normalize("NFC", code)
    try:
        return clean(code)
    except ValueError:
        like = re.sub(r"[^\w -]", "_", code).strip() or "_"
        return like if len(like) <= _LONGEST else f"{like[:_LONGEST]}-{crc32(like.encode()):x}"


def hub_codes(
    entries: Sequence[Entry],
    ours: Mapping[str, Entry],
    back: Callable[[str], str],
    reserved: str,
) -> list[str]:
    """A code for each entry: the article's own in `ours`, else a new one. Repeats end in `~2`."""
    stems = [fitted(back(key)) for key, _ in entries]
    pairs = []
    for index, (key, figures) in enumerate(entries):
        for place, (code, (sent_as, own_figures)) in enumerate(ours.items()):
            if key == sent_as or stems[index] in (code, code.rpartition("~")[0]):
                alike = sum(a == b for a, b in zip(figures, own_figures, strict=True))
                # Of several attributes that are mapped to one key, the last is sent.
                is_renamed = key != sent_as and "~" not in code
                pairs.append((is_renamed, -alike, figures, key, -place, index))
    codes, names = dict[int, str](), list(ours)
    for *_, place, index in sorted(pairs):
        if index not in codes and names[-place] not in codes.values():
            codes[index] = names[-place]
    taken = {reserved, *codes.values()}
    # A mapped key comes first, and then one that fits as it is, whatever Consentio's order.
    for index in sorted(
        set(range(len(entries))) - codes.keys(),
        key=lambda i: (back(entries[i][0]) == entries[i][0], stems[i] != entries[i][0], entries[i]),
    ):
        stem = stems[index]
        free = (stem if n == 1 else f"{stem[: _LONGEST + 12]}~{n}" for n in count(1))
        codes[index] = next(code for code in free if code not in taken)
        taken.add(codes[index])
    return [codes[index] for index in range(len(entries))]
