"""The codes that proposals and dismissed findings hold."""

from collections.abc import Iterator
from typing import Any

import orjson
from django.db.models import Q

from catalog.documents.renaming import Rename
from catalog.models import Dismissal, Proposal
from catalog.reading import batched
from catalog.reference.mentions import ARTICLE, Holder
from catalog.reference.snapshot import KIND_OF_KEY, Ref
from catalog.writing.storing import body_of


def _named_by(document: dict[str, Any]) -> Iterator[Ref]:
    for key, kind in {**KIND_OF_KEY, "variant_axes": "attribute"}.items():
        yield from (Ref(kind, code) for code in _codes(document.get(key)))
    yield from (Ref("language", tag) for tag in document.get("name", ()))
    yield from (Ref("price_list", rate["price_list"]) for rate in document.get("rates", ()))
    for tree, codes in document.get("categories", {}).items():
        yield from (Ref("category", code, tree) for code in codes)
    for attribute, value in document.get("attributes", {}).items():
        yield Ref("attribute", attribute)
        yield from (Ref("option", code, attribute) for code in _codes(value))


def _codes(value: object) -> list[str]:
    return value if isinstance(value, list) else [value] if isinstance(value, str) else []


def _mentions() -> Iterator[tuple[str, Iterator[Ref]]]:
    waiting = Proposal.objects.filter(status=Proposal.Status.WAITING).exclude(body_after="")
    for code, body in waiting.values_list("code", "body_after").iterator():
        yield code, _named_by(orjson.loads(body))


def _follow_in_proposals(rename: Rename) -> None:
    """Rejected ones too, because they can be reopened."""
    quoted = orjson.dumps(rename.old).decode()
    naming = Q(body_before__contains=quoted) | Q(body_after__contains=quoted)
    proposals = Proposal.objects.exclude(status=Proposal.Status.ACCEPTED).filter(naming)
    if rename.kind == ARTICLE:
        # A proposal to add an article with this code is about another article.
        proposals = proposals.exclude(code=rename.old, body_before="")
    for keys in batched(list(proposals.values_list("pk", flat=True)), 200):
        batch = list(Proposal.objects.filter(pk__in=keys))
        for proposal in batch:
            sides: list[Any] = [
                each and rename.applied(each) for each in (proposal.before, proposal.after)
            ]
            proposal.code = (sides[0] or sides[1])["code"]
            proposal.body_before, proposal.body_after = map(body_of, sides)
        Proposal.objects.bulk_update(batch, ["code", "body_before", "body_after"])


def _follow_in_dismissals(rename: Rename) -> None:
    if rename.kind == ARTICLE:
        Dismissal.objects.filter(code=rename.new).delete()
        Dismissal.objects.filter(code=rename.old).update(code=rename.new)


PROPOSALS = Holder("waiting proposal", _mentions, _follow_in_proposals)
DISMISSALS = Holder("dismissal", lambda: (), _follow_in_dismissals)
