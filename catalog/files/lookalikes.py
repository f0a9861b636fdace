"""New codes that are probably known ones which a spreadsheet or a typist has changed."""

from collections.abc import Iterable, Iterator

from catalog.models import Article
from catalog.reading import batched

_MOST_ZEROS = 6


def lookalikes(codes: Iterable[str]) -> dict[str, str]:
    """For each new code that resembles a stored article's, that article's code."""
    found = {}
    for batch in batched((other, code) for code in codes for other in _spellings(code)):
        meant = dict(batch)
        for other in Article.objects.filter(code__in=meant).values_list("code", flat=True):
            found[meant[other]] = other
    return found


def _spellings(code: str) -> Iterator[str]:
    digits = code.removesuffix(".0")
    if digits.isdecimal():
        others = {"0" * zeros + digits.lstrip("0") for zeros in range(_MOST_ZEROS + 1)}
    else:
        others = {code.upper(), code.lower()}
    return iter(others - {code})
