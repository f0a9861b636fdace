"""What a new code for an article or a category does to a document."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from catalog.documents.schema import Values


@dataclass(frozen=True)
class Rename:
    kind: Literal["article", "category"]
    old: str
    new: str
    tree: str = ""
    keeps_old: bool = True
    """The old code becomes a former code. Only an undo may give it up."""
    reclaims: bool = False
    """The new code was one of its former codes."""

    def reversed(self) -> "Rename":
        return Rename(self.kind, self.new, self.old, self.tree, self.reclaims, self.keeps_old)

    def former_codes(self, before: list[str]) -> list[str]:
        return sorted(
            {*before, self.old} - {self.new} if self.keeps_old else {*before} - {self.new}
        )

    def applied(self, document: Mapping[str, Any]) -> Values:
        """Any article's document, as it is after the rename. A canonical one stays canonical."""
        result = dict(document)
        if self.kind == "category":
            if self.old in (codes := result.get("categories", {}).get(self.tree, ())):
                codes = sorted({*codes, self.new} - {self.old})
                result["categories"] = {**result["categories"], self.tree: codes}
            return result
        if result["code"] == self.old:
            result["code"] = self.new
            if former := self.former_codes(result.pop("former_codes", [])):
                result["former_codes"] = former
        return redirected(result, {self.old: self.new})


def redirected(document: Mapping[str, Any], moves: Mapping[str, str]) -> Values:
    """With its parent and relations leading to the articles that have taken these codes' place."""
    result = dict(document)
    if result.get("parent") in moves:
        result["parent"] = moves[result["parent"]]
    if any(relation["code"] in moves for relation in result.get("relations", ())):
        relations: dict[tuple[str, str], Values] = {}
        for relation in result.pop("relations"):
            code = moves.get(relation["code"], relation["code"])
            if code != result["code"]:
                relations.setdefault((relation["type"], code), {**relation, "code": code})
        if relations:
            result["relations"] = list(relations.values())
    return result
