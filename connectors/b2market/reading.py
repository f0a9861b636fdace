"""B2Market's products, put in the shape that the hub sends."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from decimal import Decimal

from catalog.documents.schema import Document
from catalog.documents.values import in_language
from catalog.reading import batched
from connectors.b2market.client import Api
from connectors.b2market.kept import all_rates_of, ids_in, kept_in, rates_of, reference_of
from connectors.b2market.matching import Generics, match
from connectors.b2market.names import Names, characteristics_of
from connectors.b2market.products import Product, amounts_of, listed
from connectors.b2market.settings import B2MarketSettings
from connectors.core import wire
from connectors.core.connector import Remote
from connectors.core.context import Context
from connectors.core.models import Run
from connectors.core.wire import Payload

# No read gives these back, so they are taken to be as they were.
_UNREAD = ("blocked", "companyId", "languages", "seasonId", "itemId", "items")


class Reading:
    """Of the whole account: a product without an idRemote gets its code once all are known."""

    def __init__(
        self, api: Api, names: Names, context: Context, settings: B2MarketSettings
    ) -> None:
        self._names = names
        self._context = context
        self._settings = settings
        self._is_pull = context.run is not None and context.run.kind == Run.Kind.PULL
        """A pull accepts that something was removed there, where a repair puts it back."""
        self._products = [
            product
            for variants in (False, True)
            for product in listed(api, settings.company_id, variants=variants)
        ]
        self._generics = Generics(self._products)
        self._codes = match(self._products, context)
        self._amounts: dict[str, set[tuple[str, str]]] = {}
        """Which each generic has, by its own id."""

    def remotes(
        self, payloads: Callable[[dict[str, Document]], dict[str, Payload]]
    ) -> Iterator[Remote]:
        """Generics first. `payloads` maps articles that have no link to say what was sent."""
        context, codes = self._context, self._codes
        for products in batched(each for each in self._products if each.id in codes):
            wanted = [codes[each.id] for each in products if codes[each.id].isprintable()]
            articles = context.documents(wanted)
            sent = {
                code: [wire.loads(text) for text in link.possible]
                for code, link in context.links(wanted).items()
                if link.possible
            }
            unlinked = payloads({code: articles[code] for code in articles.keys() - sent.keys()})
            evidence = []
            for product in products:
                if held := sent.get(code := codes[product.id]):
                    evidence.append((product, held[0]))
                else:
                    evidence.append((product, self._likely(product, unlinked.get(code, {}))))
            self._names.learn(evidence)
            for product in products:
                code = codes[product.id]
                record = self._record(product, sent.get(code, []), articles.get(code))
                yield Remote(code, record, product.id)
        if not context.is_preview:
            self._names.save()
            moved = {
                name: each.id
                for each in self._products
                if each.id in codes and (name := self._id_remote(each)) != each.id_remote
            }
            if moved != context.memory.get("moved", {}):
                context.remember(moved=moved)

    def _likely(self, product: Product, payload: Payload) -> Payload:
        """What a product that the hub never sent presumably has of its article's mapped ids."""
        back = self._context.codes.back
        prices = [amounts.get("price") for amounts in product.rates.values()]
        return {
            "rates": [
                rate
                for rate_id, rate in rates_of(payload).items()
                if back("price_lists", rate_id) != rate_id and rate["price"] in prices
            ],
            "characteristics": [
                {"characteristicId": key, "subsetValueId": value}
                for key, value in characteristics_of(payload).items()
                if back("options", value, back("attributes", key)) != value
            ],
        }

    def _id_remote(self, product: Product) -> str:
        """As the hub's payloads have it."""
        code = self._codes.get(product.id)
        return self._context.codes.out("articles", code) if code else product.id_remote

    def _record(self, product: Product, sent: list[Payload], article: Document | None) -> Payload:
        code = self._id_remote(product)
        sent = [each for each in sent if each["idRemote"] == code]
        held = sent[0] if sent else {}
        rates, unknown = self._names.rates(product, held, self._mapped_rates(article))
        before = all_rates_of(held)
        record = {key: held[key] for key in _UNREAD if key in held} | {
            "idRemote": code,
            "reference": product.reference or (reference_of(sent[-1]) if sent else code),
            "observations": product.observations,
            "active": product.active,
            "rates": [_rate(key, rates[key], before.get(key, {}), sent) for key in sorted(rates)],
        }
        if product.parent is None:
            self._amounts[product.id] = _amounts_in(record)
            kept: Payload = {"note": self._is_note(product, sent, article)}
        else:
            kept = self._add_variant_fields(record, product, sent, unknown)
        kept["pulled"] = not sent or "pulled" in kept_in(held)
        extras = {
            "kept": {key: value for key, value in kept.items() if value},
            "unknown_names": unknown,
            "listed_as": product.id_remote != code and product.id_remote,
        }
        return record | {key: value for key, value in extras.items() if value}

    def _mapped_rates(self, article: Document | None) -> list[str]:
        """A variant may inherit a price in any list."""
        lists = {rate["price_list"] for rate in article.get("rates", ())} if article else set()
        if article and "parent" in article:
            lists = set(self._context.reference.price_lists)
        out = self._context.codes.out
        return [out("price_lists", code) for code in lists if out("price_lists", code) != code]

    def _is_note(self, product: Product, sent: list[Payload], article: Document | None) -> bool:
        """Observations are the name where the hub put it there, or took it from there."""
        if not self._settings.name_in_observations:
            return False
        if not product.observations and self._is_pull:
            return True
        if sent:
            return not any(each["observations"] and "note" not in kept_in(each) for each in sent)
        name = article and in_language(article.get("name"), self._context.language)
        return bool(article) and product.observations != name

    def _add_variant_fields(
        self, record: Payload, product: Product, sent: list[Payload], unknown: list[str]
    ) -> Payload:
        """Returns what B2Market has kept of it."""
        held = sent[0] if sent else {}
        parent = held.get("productGenericId", product.parent)
        candidates = self._generics.called(product.parent or "")
        candidates.sort(key=lambda each: not held or self._id_remote(each) != parent)
        generic = candidates[0] if candidates else None
        if held and generic and product.reference == generic.reference:
            # The reference says of a variant that it shows its generic's.
            record["reference"] = reference_of(held)
        characteristics, more = self._names.characteristics(product, held)
        unknown += more
        lacks = self._amounts.get(generic.id, set()) - _amounts_in(record) if generic else set()
        if not self._is_pull:
            lacks -= _amounts_in(held)
        kept: Payload = {
            "warehouses": _left_over("warehouses", product.warehouses, sent),
            "characteristics": _left_over("characteristics", characteristics, sent),
            "lacks": sorted(lacks),
        }
        record |= {
            "productGenericId": self._id_remote(generic) if generic else parent,
            "sku": product.sku or record["idRemote"],
            "warehouses": [
                {"idRemote": w} for w in product.warehouses if w not in kept["warehouses"]
            ],
            "characteristics": [
                {"characteristicId": key, "subsetValueId": value}
                for key, value in sorted(characteristics.items())
                if key not in kept["characteristics"]
            ],
        }
        return kept


def _amounts_in(product: Payload) -> set[tuple[str, str]]:
    return {(key, name) for key, rate in rates_of(product).items() for name in amounts_of(rate)}


def _left_over(part: str, there: Collection[str], sent: list[Payload]) -> list[str]:
    """Those that the hub has taken out of a list that B2Market turns out to add to."""
    dropped = {each for payload in sent[:1] for each in kept_in(payload).get(part, ())}
    return sorted(dropped.intersection(there).difference(*(ids_in(each, part) for each in sent)))


def _rate(rate_id: str, amounts: Payload, before: Payload, sent: list[Payload]) -> Payload:
    rate = {"rateId": rate_id, **amounts} | {key: before[key] for key in before.keys() & {"pvpr"}}
    for payload in sent:
        for name, exact in all_rates_of(payload).get(rate_id, {}).items():
            if name in amounts and _is_rounded(amounts[name], exact):
                rate[name] = exact
    return rate


def _is_rounded(read: str, sent: str) -> bool:
    """B2Market does not say how many decimals it keeps. Fewer than two would be an edit."""
    with suppress(ArithmeticError):
        places = max(2, len(read.partition(".")[2]))
        return abs(Decimal(read) - Decimal(sent)) * 2 <= Decimal(1).scaleb(-places)
    return False
