"""The words around a pack or a measure: `6 bottles of 75 cl`, `12 pcs/case`, `zak 25 kg`."""

import re

_CASE = (
    r"(?:case|cs|box|pack|carton|ctn|crate|tray|doos|krat|pak|caja|caixa|karton|kiste|packung"
    r"|colis|caisse|cartone|scatola|confezione|opakowanie)"
)
# What the article itself comes in.
_VESSEL = (
    r"(?:(?:bottle|btl|can|tin|jar|bag|sack|tub|bucket|pot|roll|botella|lata|bolsa|saco|tarro"
    r"|rollo|bouteille|boite|sachet|sac|seau|garrafa|pacote)s?|pet|fl|flaschen?|dosen?|beutel"
    r"|glas|glaser|eimer|rollen?|fles|flessen|blik|blikken|zak|zakken|emmer|rol|bottigli[ae]"
    r"|lattin[ae]|sacco|butelk[ai]|worek)\.?"
)
_PIECES = (
    r"(?:pcs?|pieces?|ea|each|ct|units?|st|stk|stuck|stuks?|uds?|unidades?|unites?|pz|pezzi|szt)\.?"
)
_OF = r"(?:of|de|da|di|van|a|mit|po)"
_COUNT = rf"([1-9][0-9]*) ?(?:{_PIECES}|{_VESSEL})?"

_REWORDINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (rf"^{_CASE}(?: {_OF} | ?/ ?| )\(?{_COUNT}\)?$", r"case of \1"),
        (rf"^{_COUNT} ?(?:/|per |pro |por |par |in )\s?{_CASE}$", r"case of \1"),
        (r"^([1-9][0-9]*)[ -]?(?:pack|pk|er[ -]pack)$", r"case of \1"),
        (rf"^{_PIECES}$", "1 piece"),
        (rf"^(?:{_CASE}|{_VESSEL}) (?:{_OF} )?(?![0-9]+$)(?=[0-9])", ""),
        (
            rf"^([1-9][0-9]*)[ -]?(?:{_VESSEL}|pack|{_PIECES}(?= [a-z×])) "
            rf"(?:(?:{_OF}|[x×]) )?(?=[0-9])",
            r"\1 x ",
        ),
        (rf"(?:(?<=[a-z.])|(?<=#10)) (?:{_VESSEL}|{_CASE}|e|net|netto|neto)$", ""),
        # After a slash it may be a size: "6/10 can" is how some write "6/#10".
        (rf"^([^/]*[0-9]) ?{_VESSEL}$", r"\1 piece"),
    )
]


def plainly(written: str) -> str:
    """Folded text as `6 x 75 cl`, `25 kg` or `case of 12`, or as it is if no rule fits."""
    for pattern, plain in _REWORDINGS:
        written = pattern.sub(plain, written)
    return written
