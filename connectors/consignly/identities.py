"""Which article each product is. Its code can be changed in Consignly, and its id cannot."""

from collections import defaultdict
from collections.abc import Mapping

from catalog.problems import Problem, shown
from connectors.core.context import Context


class Identities:
    def __init__(self, listed: Mapping[str, str], context: Context) -> None:
        """`listed` has each product's code by its id."""
        self.codes = dict(listed)
        """What to pull each product as. One whose code stands for another product is left out."""
        self.warnings: dict[str, list[Problem]] = defaultdict(list)
        """By the product's id."""
        moves = context.successors
        ids = dict(context.connection.links.values_list("code", "remote_id"))
        strays = {
            code: product
            for code, product in ids.items()
            if product in listed and code not in (listed[product], moves.get(listed[product]))
        }
        known = context.documents({*strays, *(listed[product] for product in strays.values())})
        followed = {}
        for code, product in sorted(strays.items()):
            if code not in known:
                continue
            theirs = listed[product]
            is_taken = theirs in known and known[theirs]["code"] != code
            if self.codes[product] == theirs and ids.get(moves.get(theirs, theirs)) != product:
                self.codes[product], followed[code] = code, product
            self.warnings[product].append(_recoded(code, theirs, is_taken=is_taken))
        for product, code in listed.items():
            owner = followed.get(code) or followed.get(moves.get(code, ""))
            if not owner and code in moves:
                owner = ids.get(moves[code])
            if owner and owner in listed and owner != product and self.codes[product] == code:
                del self.codes[product]
                self.warnings[owner].append(_reused(code, is_former=code in moves))


def _recoded(ours: str, theirs: str, *, is_taken: bool) -> Problem:
    remedy = f"Rename the article to {shown(theirs)}, or change the code back in Consignly."
    if is_taken:
        remedy = (
            f"The hub has another article {shown(theirs)}. Merge the two if they are the same; "
            "else rename them, or change the code back in Consignly."
        )
    message = f"The product of the article {shown(ours)} now has the code {shown(theirs)}. {remedy}"
    return Problem(("code",), message, "code_changed")


def _reused(code: str, *, is_former: bool) -> Problem:
    first = "" if is_former else "rename the article, "
    message = (
        f"Another product in Consignly has the code {shown(code)}, which stands for this article, "
        f"so that product is not pulled. Give it another code there; or {first}take the code out "
        "of the article's former codes, and add an article with it."
    )
    return Problem(("code",), message, "code_reused")
