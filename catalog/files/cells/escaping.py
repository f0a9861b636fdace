"""Keeping text from being run as a formula, in a way that an import undoes.

An apostrophe goes before the text. So that it can be taken off again, it also goes before any text
that an import would otherwise change.
"""

import re

CLEAR = "<clear>"

_CHANGED_BY_IMPORT = (
    r"""'[-=+@'<0-9#\t\r]|="|<clear>$|<r>|#[A-Z/0 ]+[!?A]$|[0-9][.,][0-9]+E\+[0-9]{2}$"""
)
# XlsxWriter would take text that starts with <r> for markup.
_IN_WORKBOOK = re.compile(_CHANGED_BY_IMPORT, re.IGNORECASE)
_IN_CSV = re.compile(rf"[-=+@\t\r]|{_CHANGED_BY_IMPORT}", re.IGNORECASE)
_ESCAPED = re.compile(r"'([-=+@'<#\t\r]|[0-9][.,][0-9]+[eE]\+[0-9]{2}$)")
_TEXT_CONSTANT = re.compile(r'="([0-9][^"]*)"')
_FORMULA_ERRORS = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|NOT CALCULATED!)")


def escaped_for_csv(text: str) -> str:
    return f"'{text}" if _IN_CSV.match(text) else text


def escaped_for_workbook(text: str) -> str:
    """A workbook's text cell is never run, so a formula's first sign needs no apostrophe."""
    return f"'{text}" if _IN_WORKBOOK.match(text) else text


def disarmed(text: str) -> str:
    """For a cell as a file gave it, which an import is to read as it did before."""
    if constant := _TEXT_CONSTANT.fullmatch(text):
        return f"'{constant[1]}"
    return f"'{text}" if text.startswith(tuple("-=+@\t\r")) else text


def is_escaped(text: str) -> bool:
    return _ESCAPED.match(text) is not None


def unescaped(text: str) -> str:
    return text[1:] if is_escaped(text) else text


def is_formula_error(text: str) -> bool:
    return _FORMULA_ERRORS.fullmatch(text) is not None
