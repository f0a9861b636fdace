"""The rules of a category tree, for many additions and moves at once."""

from collections.abc import Iterator

from catalog.problems import Problem, shown
from catalog.reference.drafts import Draft, unknown
from catalog.reference.snapshot import Ref, Reference

MAX_LEVELS = 32


def misplaced(drafts: dict[Ref, Draft], reference: Reference) -> dict[Ref, Problem]:
    """The categories to refuse, so that the others form trees with those that are stored."""
    refused: dict[Ref, Problem] = {}
    while True:
        standing = {ref: draft for ref, draft in drafts.items() if ref not in refused}
        if not (found := dict(_problems(standing, reference))):
            return refused
        refused |= found


def _problems(drafts: dict[Ref, Draft], reference: Reference) -> Iterator[tuple[Ref, Problem]]:
    def parent_of(ref: Ref) -> Ref | None:
        code = drafts[ref].parent if ref in drafts else None
        if code is None and (row := reference.get(ref)) and row.parent:
            code = row.parent.code
        return ref._replace(code=code) if code else None

    for ref, draft in drafts.items():
        if not draft.parent:
            continue
        above: Ref | None = ref._replace(code=draft.parent)
        if above not in drafts and reference.get(ref._replace(code=draft.parent)) is None:
            yield ref, unknown("parent", "category", draft.parent)
            continue
        line: list[Ref] = []
        while above and above != ref and above not in line and len(line) < MAX_LEVELS:
            line.append(above)
            above = parent_of(above)
        if above == ref:
            message = f"{shown(ref.code)} cannot lie below {shown(draft.parent)}: that is a cycle."
            yield ref, Problem(("parent",), message, "cycle")
        elif len(line) == MAX_LEVELS:
            yield ref, Problem(("parent",), f"A tree has {MAX_LEVELS} levels at most.", "too_deep")
