"""What a catalogue means for an article that is stored already."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from catalog.documents import merging
from catalog.documents.merging import Mode
from catalog.documents.paths import rate_key
from catalog.documents.schema import Document, Values
from catalog.problems import Problem, Refused, shown
from catalog.writing import Reviser

CHANGE = "change of a stored article"
"""Marks an entry that is only a part of its article, and so can neither create nor replace it."""
REGROUPED = "regrouped"
"""Holds a tree, and the categories in it that the article `joins` and `leaves`."""

_PRICE_BASIS = ("per", "price_quantity")


@dataclass(frozen=True)
class CatalogueReviser:
    write: Mode | Reviser
    """What writes the entry in the end."""
    mode: Mode

    def __call__(self, stored: Document | None, given: Values) -> Values | None:
        given, write = dict(given), self.write
        if regrouped := given.pop(REGROUPED, None):
            old = stored.get("categories", {}).get(regrouped["tree"], []) if stored else []
            codes = {*old, *regrouped["joins"]}.difference(regrouped["leaves"])
            given["categories"] = {**given.get("categories", {}), regrouped["tree"]: sorted(codes)}
        if given.pop(CHANGE, False):
            if stored is None and given.get("status") == "inactive":
                return None
            if stored is None:
                message = f"There is no article {shown(given['code'])}. Import the catalogue first."
                raise Refused(Problem(("code",), message, "unknown_article"))
            if "rates" in given:
                given["rates"] = [_price_basis(stored, rate) | rate for rate in given["rates"]]
            if self.mode is Mode.REPLACE:
                kept = {**stored, "rates": []} if "rates" in given else stored
                given = merging.apply(kept, given)
        elif stored and self.mode is Mode.MERGE:
            given |= _with_own_links(stored, given) | _reclassified(stored, given)
        if stored and self.mode is Mode.MERGE and "rates" in given:
            given["rates"] = [*given["rates"], *_superseded(stored, given["rates"])]
        if isinstance(write, Mode):
            return merging.apply(stored, given, write)
        return write(stored, given)


def _price_basis(stored: Document, rate: Values) -> Values:
    """A price update does not repeat that the article is priced by the hundred."""
    known = [each for each in stored.get("rates", ()) if "unit" not in each]
    known = [each for each in known if each["price_list"] == rate["price_list"]] or known
    latest: Mapping[str, Any] = max(known, key=lambda r: r.get("valid_from", ""), default={})
    return {name: latest[name] for name in _PRICE_BASIS if name in latest}


def _superseded(stored: Document, rates: list[Values]) -> Iterator[Values]:
    """Catalogues state ends years ahead. A later one's price ends the earlier the day before."""
    restated = set(map(rate_key, rates))
    for old in stored.get("rates", ()):
        starts = [
            rate["valid_from"]
            for rate in rates
            if old.get("valid_from", "") < rate.get("valid_from", "") <= old.get("valid_to", "")
            and rate_key({**rate, "valid_from": None}) == rate_key({**old, "valid_from": None})
        ]
        if starts and rate_key(old) not in restated and (start := min(starts)) > str(date.min):
            yield {**old, "valid_to": str(date.fromisoformat(start) - timedelta(days=1))}


def _with_own_links(stored: Mapping[str, Any], given: Values) -> Values:
    """Uploaded files stay, as do links of a type that the catalogue does not give."""
    sections: Values = {}
    for section, key in ("attachments", "url"), ("relations", "code"):
        if isinstance(links := given.get(section), list):
            types = {link["type"] for link in links}
            old = stored.get(section, [])
            kept = [link for link in old if link["type"] not in types or "file" in link]
            # A title or a quantity that the catalogue does not give stays with its link.
            same = {(link["type"], link.get(key)): link for link in old if key in link}
            links = [same.get((link["type"], link.get(key)), {}) | link for link in links]
            sections[section] = [*links, *kept]
    return sections


def _reclassified(stored: Mapping[str, Any], given: Values) -> Values:
    """The features of one ETIM class mean nothing in another."""
    old, new = stored.get("etim", {}), given.get("etim", {})
    if "class" not in old or new.get("class") in (None, old["class"]):
        return {}
    features = dict.fromkeys(old.get("features", ())) | new.get("features", {})
    return {"etim": {"group": None, **new, "features": features}}
