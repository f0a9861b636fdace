"""Which article each of B2Market's products is, and which generic each variant belongs to."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from catalog.reading import batched
from connectors.b2market.kept import all_rates_of, reference_of
from connectors.b2market.products import Product, amounts_of
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.wire import Payload


def match(products: list[Product], context: Context) -> dict[str, str]:
    """The article's code, by B2Market's own id.

    It leaves out a product whose idRemote is the code of an article that is mapped to another.
    """
    codes, moved = context.codes, context.memory.get("moved", {})
    links = context.connection.links.exclude(held="", in_doubt=False)
    linked: dict[str, str] = dict(links.values_list("code", "remote_id"))
    found = dict(_by_id(products, linked, context))
    taken, named = set(found.values()), {each.id_remote for each in products}
    vanished = [c for c in linked.keys() - taken if codes.out("articles", c) not in named]
    unnamed = [each.id for each in products if not each.id_remote and each.id not in found]
    in_use = {
        *named,
        *(code for batch in batched(unnamed) for code in context.documents(batch)),
        *linked,
    }
    strangers = [p for p in products if codes.back("articles", p.id_remote) not in linked]
    found |= _by_looks([p for p in strangers if p.id not in found], vanished, context)
    taken.update(found.values())
    for product in products:
        if product.id in found:
            continue
        name = product.id_remote or product.id
        code = codes.back("articles", name)
        if product.id_remote and codes.out("articles", code) != name:
            continue
        is_own = code != name or moved.get(name) == product.id
        is_free = product.id_remote or name not in (named if is_own else in_use)
        found[product.id] = code if is_free and code not in taken else f"b2market-{product.id}"
        taken.add(found[product.id])
    return found


def _by_id(
    products: list[Product], linked: dict[str, str], context: Context
) -> Iterator[tuple[str, str]]:
    """A product stays with the article that it was last read for, whatever its idRemote now."""
    codes, moved = context.codes, context.memory.get("moved", {})
    by_id = {each.id: each for each in products}
    known = set(linked.values())
    newcomers = {each.id_remote for each in products if each.id not in known}
    for code, local in linked.items():
        expected = codes.out("articles", code)
        if (product := by_id.get(moved.get(expected, local))) is None:
            continue
        if product.id_remote != expected:
            heir = codes.back("articles", product.id_remote)
            is_handed_over = heir != code and linked.get(heir) in ("", product.id)
            is_sure = expected in moved or expected == product.id
            if is_handed_over or not (is_sure or _is_left(code, expected, newcomers, context)):
                continue
        yield product.id, code


def _is_left(code: str, expected: str, newcomers: set[str], context: Context) -> bool:
    """Without a product of its idRemote, other than by a new mapping."""
    held = context.links([code])[code].possible if expected not in newcomers else []
    return bool(held) and wire.loads(held[0])["idRemote"] == expected


def _by_looks(strangers: list[Product], vanished: list[str], context: Context) -> dict[str, str]:
    """No write tells the hub a product's own id. Until a pull has, its reference must do."""
    candidates: dict[Hashable, list[Product]] = defaultdict(list)
    for product in strangers if vanished else ():
        prices = [rate.get("price", "") for rate in product.rates.values()]
        looks = product.reference or (product.observations, *sorted(prices))
        candidates[product.parent is None, looks].append(product)
    found = {}
    for batch in batched(sorted(vanished) if candidates else ()):
        for code, link in context.links(batch).items():
            for held in map(wire.loads, link.possible[:1]):
                alike = [each for looks in _looks(held) for each in candidates.get(looks, ())]
                is_unread = not link.remote_id and held["idRemote"] == context.codes.out(
                    "articles", code
                )
                if is_unread and len(alike) == 1 and not context.documents([alike[0].id_remote]):
                    found[alike[0].id] = code
    return found


def _looks(held: Payload) -> Iterator[Hashable]:
    is_generic = "productGenericId" not in held
    yield is_generic, reference_of(held)
    if held["observations"]:
        prices = [amounts_of(rate).get("price", "") for rate in all_rates_of(held).values()]
        yield is_generic, (held["observations"], *sorted(prices))


class Generics:
    """The reference does not say which of a generic's names `associateProduct` holds."""

    def __init__(self, products: list[Product]) -> None:
        generics = [each for each in products if each.parent is None]
        self._indexes: list[dict[str, list[Product]]] = []
        for field in ("id", "id_remote", "reference", "observations"):
            index: dict[str, list[Product]] = defaultdict(list)
            self._indexes.append(index)
            for each in generics:
                index[getattr(each, field)].append(each)
        # The kind of name that fits the most variants comes first.
        named = Counter(each.parent for each in products if each.parent)
        self._indexes.sort(key=lambda index: -sum(named[name] for name in index))

    def called(self, name: str) -> list[Product]:
        """The likeliest first."""
        return [each for index in self._indexes if name for each in index.get(name, ())]
