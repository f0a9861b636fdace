"""A write takes the id of a rate, a characteristic or a value, and a read may give its name.

B2Market lists only characteristics. The other names are learnt, and remembered, by laying what a
product reads as beside what it was sent.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from copy import deepcopy
from typing import Any, NamedTuple

from connectors.b2market.client import Api
from connectors.b2market.guesses import Guesses
from connectors.b2market.kept import all_rates_of, kept_in
from connectors.b2market.products import Product, amounts_of
from connectors.core.context import Context
from connectors.core.wire import Payload

RATES, CHARACTERISTICS = "rates", "characteristics"
"""Two scopes within which ids and names are unique. Each characteristic's values are another."""

# How many products are read at least, to learn names after a send.
_SAMPLE = 100

Facts = Mapping[str, Collection[Any]]
"""What is known of each name or id on one product, such as its amounts."""


class Sighting(NamedTuple):
    read: Facts
    sent: Facts


class Names:
    def __init__(self, api: Api, context: Context) -> None:
        self._context = context
        self._names: dict[str, dict[str, str]] = deepcopy(context.memory.get("names", {}))
        """The name of each id, by scope."""
        self.rate_ids: dict[str, str] = dict(context.memory.get("rate_ids", {}))
        """For rates that the hub knows by their names only."""
        self._guesses = Guesses(api, context)

    def save(self) -> None:
        learnt = {"names": deepcopy(self._names), "rate_ids": dict(self.rate_ids)}
        if any(self._context.memory.get(key, {}) != learnt[key] for key in learnt):
            self._context.remember(**learnt)

    def read_back(self, sent: list[Payload], products: Iterator[Product]) -> bool:
        """Read as many products as it takes to see each new id once. False if none is new."""
        payloads = {each["idRemote"]: each for each in sent if self._unknown_in(each)}
        unseen = {each for payload in payloads.values() for each in self._unknown_in(payload)}
        pairs = []
        for count, product in enumerate(products if unseen else (), 1):
            if payload := payloads.pop(product.id_remote, None):
                pairs.append((product, payload))
                unseen -= self._unknown_in(payload)
            # Further products tell apart two rates that have one price on the first.
            if not unseen and (not payloads or count >= _SAMPLE):
                break
        self.learn(pairs, just_sent=True)
        self.save()
        return bool(pairs or payloads)

    def _unknown_in(self, payload: Payload) -> set[tuple[str, str]]:
        ids = [(RATES, rate_id) for rate_id in all_rates_of(payload)]
        for characteristic, value in characteristics_of(payload).items():
            ids += [(CHARACTERISTICS, characteristic), (_values_of(characteristic), value)]
        return {(scope, each) for scope, each in ids if each not in self._names.get(scope, ())}

    def learn(self, pairs: list[tuple[Product, Payload]], *, just_sent: bool = False) -> None:
        """Unless it was just sent, a product may have been edited since it held the payload."""
        self._guesses.see(product for product, _ in pairs)
        self.rate_ids |= {_as_key(name): each for name, each in self._guesses.sure_rate_ids()}
        rates, characteristics = [], []
        for product, payload in pairs:
            sent = {key: amounts_of(rate).items() for key, rate in all_rates_of(payload).items()}
            rates.append(Sighting({k: rate.items() for k, rate in product.rates.items()}, sent))
            read, held = product.characteristics, characteristics_of(payload)
            characteristics.append(Sighting(*({k: {d[k]} for k in d} for d in (read, held))))
        self._learn(RATES, rates, self._guesses.rate, just_sent)
        self._learn(CHARACTERISTICS, characteristics, self._guesses.characteristic, False)
        values = defaultdict(list)
        for product, payload in pairs:
            held = characteristics_of(payload)
            for name, value in product.characteristics.items():
                if (owner := self._characteristic(name, payload)) in held:
                    values[owner].append(Sighting({value: ()}, {held[owner]: ()}))
        for owner, sightings in values.items():
            guess = self._guess_value(owner)
            self._learn(_values_of(owner), sightings, guess, just_sent)

    def rates(
        self, product: Product, held: Payload, mapped: Collection[str]
    ) -> tuple[dict[str, Payload], list[str]]:
        """The amounts by the rate's id, and the names that may each be one of several ids.

        `mapped` are the ids that its article has prices for, whether they have been sent or not.
        """
        sent = all_rates_of(held)
        ids = {
            name: self._id(RATES, name, sent) or self._guesses.rate(name) for name in product.rates
        }
        open_ids = self._open(RATES, sent, ids)
        rates = {ids[name] or _as_key(name): rate for name, rate in product.rates.items()}
        for name, each in ids.items():
            # An amount that was pulled under the rate's name is no news under its id.
            if each in sent and each != (key := _as_key(name)) and key in sent:
                known = amounts_of(sent[key]).items()
                rates[each] = {
                    k: v for k, v in rates[each].items() if k in sent[each] or (k, v) not in known
                }
        # The hub has this rate twice: by its id, and by the name that it was pulled under.
        rates |= {name: amounts_of(sent[name]) for name in ids.keys() & sent.keys() - rates.keys()}
        if not (open_ids or self._open(RATES, mapped, ids)):
            return rates, []
        unknown = [name for name in ids if not ids[name]]
        before, now = [amounts_of(sent[k]) for k in open_ids], [product.rates[n] for n in unknown]
        rates = {key: rates[key] for key in rates.keys() - set(map(_as_key, unknown))}
        rates |= {key: amounts_of(sent[key]) for key in open_ids}
        return rates, [] if sorted(map(str, before)) == sorted(map(str, now)) else unknown

    def characteristics(self, product: Product, held: Payload) -> tuple[dict[str, str], list[str]]:
        """The same for the ids of its characteristics and their values."""
        sent = characteristics_of(held)
        ids = {name: self._characteristic(name, held) for name in product.characteristics}
        found = {key: sent[key] for key in self._open(CHARACTERISTICS, sent, ids)}
        unknown = [name for name in ids if found and not ids[name]]
        for name, value in product.characteristics.items():
            if name not in unknown:
                owner = ids[name] or _as_key(name)
                known = self._id(_values_of(owner), value, [sent[owner]] if owner in sent else [])
                found[owner] = known or self._guess_value(owner)(value) or value
        return found, unknown

    def _open(self, scope: str, sent: Collection[str], ids: Mapping[str, str]) -> list[str]:
        """The sent ids that a name in the read may stand for, though it is not known which."""
        known = {*ids.values(), *self._names.get(scope, ())}
        return [] if all(ids.values()) else [each for each in sent if each not in known]

    def _id(self, scope: str, name: str, sent: Collection[str]) -> str:
        names = self._names.get(scope, {})
        found = [each for each in sent if names.get(each, each) == name]
        found = found or [each for each in names if names[each] == name]
        # What was pulled under a name has that for an id, until the real one is known.
        return min(found, key=lambda each: each == name, default="")

    def _characteristic(self, name: str, held: Payload) -> str:
        sent = [*characteristics_of(held), *kept_in(held).get("characteristics", ())]
        return self._id(CHARACTERISTICS, name, sent) or self._guesses.characteristic(name)

    def _learn(
        self, scope: str, sightings: list[Sighting], guess: Callable[[str], str], just_sent: bool
    ) -> None:
        # Two values may share a name, in two subsets. Two rates or characteristics may not.
        is_unique = scope in (RATES, CHARACTERISTICS)
        seen = {name for read, _ in sightings for name in read}
        names = dict(self._names.get(scope, {}))
        for read, sent in sightings:
            for each in read.keys() & sent.keys():
                if names.get(each) not in seen and (not just_sent or {*read[each]} & {*sent[each]}):
                    names[each] = each
        sightings = [s for s in sightings if any(names.get(each) not in seen for each in s.sent)]
        known_ids, known_names = set(names), set(names.values())

        def score(name: str, each: str, likeness: int) -> int:
            guessed = guess(name)
            is_contested = each in known_ids or name in known_names or guessed not in ("", each)
            if scope == RATES:
                # A rate that was pulled by its name has that for an id, and was not just sent.
                is_possible = bool(likeness) or not (is_contested or each in seen)
            else:
                is_possible = just_sent or not is_contested or (is_unique and guessed == each)
            return 1 + 2 * likeness + (guessed == each) if is_possible else 0

        while True:
            votes: Counter[tuple[str, str]] = Counter()
            taken = {name for each, name in names.items() if is_unique and each != name}
            for read, sent in sightings:
                here = {names[each] for each in sent if each in names and not just_sent}
                for each in (each for each in sent if names.get(each) not in seen):
                    for name in read.keys() - taken - here:
                        votes[each, name] += score(name, each, len({*read[name]} & {*sent[each]}))
            if not (found := dict(_unrivalled(+votes, is_unique))):
                break
            names |= found
        if names:
            self._names[scope] = names

    def _guess_value(self, characteristic: str) -> Callable[[str], str]:
        name = self._names.get(CHARACTERISTICS, {}).get(characteristic, characteristic)
        return lambda value: self._guesses.value(characteristic, value, name == characteristic)


def characteristics_of(payload: Payload) -> dict[str, str]:
    return {
        each["characteristicId"]: each["subsetValueId"]
        for each in payload.get("characteristics", ())
    }


def _unrivalled(votes: Counter[tuple[str, str]], is_unique: bool) -> Iterator[tuple[str, str]]:
    """Each id and name that suit one another better than either suits any other."""
    by_id, by_name = defaultdict(list), defaultdict(list)
    for (each, name), count in votes.most_common():
        by_id[each].append(count)
        by_name[name].append(count)
    for (each, name), count in votes.items():
        ranks = (by_id[each], by_name[name]) if is_unique else (by_id[each],)
        if all(rank[0] == count and rank[1:2] != [count] for rank in ranks):
            yield each, name


def _values_of(characteristic: str) -> str:
    return f"values of {characteristic}"


def _as_key(name: str) -> str:
    """The code of a price list or an attribute holds no dot or bracket."""
    return re.sub(r"[.\[\]]+", " ", name).strip() or name
