"""The shapes of the bodies that are not article documents."""

from typing_extensions import TypedDict

from catalog.writing import Finding


class Errors(TypedDict):
    """`reason` is stable. `row` and `code` name the entry and the article, where there is one."""

    errors: list[Finding]
