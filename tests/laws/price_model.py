"""What an article costs, worked out the slow way from its own document and its parent's.

It shares no code with the hub, and follows the concepts page sentence by sentence.
"""

from fractions import Fraction

KILOGRAMS = {"g": Fraction(1, 1000), "kg": 1}
AMOUNTS = ("price", "cost", "retail_price", "recommended_price", "vat_percent")
ON_REQUEST = "on request"


def content_kg(document):
    content = document.get("content")
    return content and Fraction(content["quantity"]) * KILOGRAMS[content["unit"]]


class Model:
    def __init__(self, own, parent):
        self.own, self.parent = own, parent or {}
        own_kg, parents_kg = content_kg(own), content_kg(self.parent)
        self.is_resized = bool(own_kg and parents_kg and own_kg != parents_kg)
        stated = own.get("net_weight_kg") or (
            None if self.is_resized else self.parent.get("net_weight_kg")
        )
        self.kg = Fraction(stated) if stated else own_kg or parents_kg

    def levels(self, unit, *documents):
        """The unit and those inside it, each with how many of it the unit holds."""
        documents = documents or (self.parent, self.own)
        packs = {p["code"]: p for each in documents for p in each.get("logistics_units", ())}
        count, found = 1, []
        while unit != "base":
            found.append((unit, count))
            count *= int(packs[unit]["quantity"])
            unit = packs[unit].get("contains", "base")
        return [*found, ("base", count)]

    def share(self, unit, per, price_quantity):
        """One of the unit, as a part of what an amount is for."""
        count = self.levels(unit)[-1][1] * self.kg / KILOGRAMS[per] if per else 1
        return count / Fraction(price_quantity)

    def amount(self, name, price_list, unit, day, quantity):
        for level, count in self.levels(unit):
            question = price_list, level, day, quantity * count
            rate = holding(self.own, name, *question)
            for reached in (100, 10, 1, 0):
                if rate is None and reached <= quantity * count:
                    rate = holding(self.parent, name, price_list, level, day, reached)
                    rate = rate and self.inherited(rate, name, day, self.levels(level))
            if rate is None:
                continue
            if name == "price" and rate.get("on_request"):
                return ON_REQUEST
            if name == "vat_percent":
                return Fraction(rate[name])
            share = self.share(level, rate.get("per"), rate.get("price_quantity", 1))
            return Fraction(rate[name]) * share * count
        return None

    def inherited(self, rate, name, day, levels):
        def states(name, price_list=rate["price_list"]):
            return any(holding(self.own, name, price_list, level, day, n) for level, n in levels)

        if name == "price" and rate.get("on_request"):
            return rate
        if states(name):
            return None
        if name == "vat_percent" or "per" in rate:
            return rate
        is_repacked = levels[-1][1] != self.levels(levels[0][0], self.parent)[-1][1]
        is_priced = states("price") or states("price", "default")
        return None if is_repacked or (self.is_resized and is_priced) else rate


def holding(document, name, price_list, unit, day, quantity):
    found = [
        rate
        for rate in document.get("rates", ())
        if (name in rate or (name == "price" and rate.get("on_request")))
        and (rate["price_list"], rate.get("unit", "base")) == (price_list, unit)
        and rate.get("valid_from", "") <= day <= rate.get("valid_to", "9999-12-31")
        and int(rate.get("min_quantity", 0)) <= quantity
    ]
    found.sort(key=lambda rate: (int(rate.get("min_quantity", 0)), rate.get("valid_from", "")))
    return found[-1] if found else None
