"""What a person may do to the catalogue, in a form that a background job can carry."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from catalog.documents import merging
from catalog.documents.attributes import CLEANERS
from catalog.documents.diffing import diff
from catalog.documents.merging import Mode
from catalog.documents.schema import Document, Values
from catalog.documents.validation import validate
from catalog.problems import Problem, Refused
from catalog.reference.snapshot import KINDS, Reference, current_reference
from catalog.writing.entries import Reviser


@dataclass(frozen=True)
class Rights:
    add: bool = True
    content: bool = True
    prices: bool = True
    remove: bool = True
    needs_review: bool = False
    denied: Sequence[str] = ()
    """What may not be done to reference data, such as `change category`."""

    @classmethod
    def of(cls, user: Any) -> "Rights":
        return cls(
            add=user.has_perm("catalog.add_article"),
            content=user.has_perm("catalog.change_article"),
            prices=user.has_perm("catalog.change_rate"),
            remove=user.has_perm("catalog.delete_article"),
            needs_review=not user.has_perm("catalog.publish_article"),
            denied=[
                f"{action} {kind}"
                for kind, model in KINDS.items()
                for action in ("add", "change", "delete")
                if not user.has_perm(f"catalog.{action}_{model._meta.model_name}")
            ],
        )

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def permits(self, action: str, kind: str) -> bool:
        """Whether the person may `add`, `change` or `delete` reference data of a kind."""
        return f"{action} {kind}" not in self.denied

    @property
    def can_edit(self) -> bool:
        return self.content or self.prices

    def guard(self, mode: Mode | Reviser = Mode.MERGE) -> Mode | Reviser:
        """`mode`, made to refuse each article in which it would change more than is allowed.

        Giving a value that is already stored is no change, so a whole export can be sent back.
        """
        if self.add and self.content and self.prices and self.remove:
            return mode
        reference = current_reference()

        def guarded(stored: Document | None, given: Values) -> Values | None:
            new = (
                merging.apply(stored, given, mode)
                if isinstance(mode, Mode)
                else mode(stored, given)
            )
            after = None if new is None else _canonical({**new, "code": given["code"]}, reference)
            if problems := list(self.overstepped(stored, after)):
                raise Refused(*problems)
            return new

        return guarded

    def overstepped(self, before: Any, after: Any) -> Iterator[Problem]:
        """What is not allowed in the change from one canonical document to another."""
        if after is None:
            if before is not None and not self.remove:
                yield _forbidden((), "delete articles")
            return
        if before is None and not self.add:
            yield _forbidden((), "add articles")
            return
        for change in diff(before, after):
            if change.path[0] == "rates":
                if not self.prices:
                    yield _forbidden(change.path, "change prices")
            elif before is not None and not self.content:
                yield _forbidden(change.path, "change an article's content")


def _forbidden(path: tuple[str, ...], what: str) -> Problem:
    return Problem(path, f"Your role does not let you {what}. Ask someone who may.", "forbidden")


def _canonical(values: Values, reference: Reference) -> Any:
    """As the write path would store it, so that 6.90 is no change from 6.9."""
    document: Any = merging.apply(None, values, Mode.REPLACE)
    # What is not valid is compared as it stands. The write path says what is wrong with it.
    with suppress(Refused):
        document = validate(document)
        if "categories" in document:
            document["categories"] = reference.renamed_categories(document["categories"])
        for code, value in document.get("attributes", {}).items():
            with suppress(KeyError, ValueError):
                document["attributes"][code] = CLEANERS[reference.attributes[code].type](value)
    return document
