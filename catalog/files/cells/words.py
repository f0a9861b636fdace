"""Yes and no, statuses, and lists in one cell."""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from catalog.documents.values import fold
from catalog.problems import shown


def _meanings(table: dict[object, str]) -> dict[str, object]:
    return {fold(word): meaning for meaning, words in table.items() for word in words.split()}


YES_OR_NO = _meanings(
    {
        True: "yes true ja sí sim oui tak wahr vrai verdadero verdadeiro vero waar prawda",
        False: "no false nein nee non não nie falsch faux falso onwaar fałsz",
    }
)
# Each is also a country, a language, an element, a card or a material.
_ALSO_CODES = {"no", "si", "ja", "sim", "faux"}
# These answer a question, but do not show that a column asks one.
_TICKS = _meanings({True: "1 x y j s t ✓ ✔ on", False: "0 n f off"})
_STATUSES = _meanings(
    {
        "active": "active enabled published available activo actif aktiv attivo ativo actief "
        "aktywny",
        "inactive": "inactive disabled archived discontinued obsolete delisted eol inactivo "
        "descatalogado inactif inaktiv inattivo inativo inactief vervallen nieaktywny wycofany",
        "draft": "draft borrador brouillon entwurf bozza rascunho concept szkic",
    }
)
_PLACEHOLDER = re.compile(r"[€$£]?\s*[-–—]{1,3}\s*[€$£]?|(?i:null)|\\N|0000-00-00|00\.00\.0000")
# Without spaces, points and slashes, so that "na" is also N/A and n.a.
_NOT_KNOWN = _meanings(
    {
        None: "? ?? ??? na nil none tba tbc tbd unknown notavailable notapplicable nd sd nc so "
        "desconocido nodisponible inconnu nondisponible noncommuniqué ka keineangabe nv unbekannt "
        "entfällt sconosciuto nondisponibile desconhecido nãodisponível nvt nb nnb onbekend bd "
        "brak brakdanych niedotyczy"
    }
)
_MEGA = re.compile(r"([0-9] ?)M(?=(?:Wh?|[\u03a9\u2126]|[Oo]hm|Pa|J)\b)")
_SEPARATORS = re.compile(r"[|,;\n]")


def is_placeholder(text: str) -> bool:
    """What people and databases write for no value."""
    if len(text) > 20:
        return False
    return bool(_PLACEHOLDER.fullmatch(text)) or re.sub(r"[\s./#]", "", fold(text)) in _NOT_KNOWN


def show_yes_or_no(words: Collection[str], *, of_codes: bool) -> bool:
    """Whether a column with only these words for yes and no cannot be one of codes.

    `of_codes` says that it is named like one, where NO and SI are Norway and Slovenia.
    """
    spellings = {word.casefold() for word in words}
    return not spellings <= _ALSO_CODES or (spellings == {"si", "no"} and not of_codes)


def caseless(name: str) -> str:
    """For comparing names and options. `5 MW` stays apart from `5 mW`."""
    return (_MEGA.sub(r"\1mega", name) if "M" in name else name).casefold()


def read_flag(text: str) -> bool:
    word = fold(text)
    answer = YES_OR_NO.get(word, _TICKS.get(word))
    if answer is None:
        raise ValueError(f"{shown(text)} is neither yes nor no.")
    return bool(answer)


def read_status(text: str) -> str:
    if status := _STATUSES.get(fold(text)):
        return str(status)
    try:
        return "active" if read_flag(text) else "inactive"
    except ValueError:
        raise ValueError(f"{shown(text)} is not a status. Use active, inactive or draft.") from None


def read_list(text: str) -> list[str]:
    """Items between bars; without a bar, between commas or semicolons; or a JSON list."""
    if text.startswith('["'):
        with suppress(ValueError, RecursionError):
            return [str(item) for item in json.loads(text)]
    items = text.split("|") if "|" in text else _SEPARATORS.split(text)
    return [item.strip() for item in items if item.strip()]


def list_text(items: Sequence[str]) -> str:
    """What `read_list` reads back as these items."""
    if any(_SEPARATORS.search(item) or item.startswith("[") for item in items):
        return json.dumps(items, ensure_ascii=False)
    return "|".join(items)
