"""An article as a B2Market product: the body that creates it, with its rates."""

from typing import Any
from urllib.parse import unquote, urlsplit

from catalog.documents.attributes import AttributeType
from catalog.documents.values import in_language, rounded
from catalog.pricing import quote
from catalog.problems import Problem, shown
from connectors.b2market import unsent
from connectors.b2market.kept import AMOUNTS, ids_in, images_of, kept_in, left_behind, with_kept
from connectors.b2market.lists import Lists
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

# Where a pull keeps a reference or SKU that is not the code, so that a push does not replace it.
METADATA = {"reference": "b2market_reference", "sku": "b2market_sku"}


class Mapping:
    """Of one article."""

    def __init__(
        self, subject: Subject, context: Context, settings: B2MarketSettings, lists: Lists
    ) -> None:
        self.subject, self.article = subject, subject.document
        self.context, self.codes = context, context.codes
        self.settings = settings
        self.lists = lists
        self._clashes: dict[str, Payload] = {}
        """The prices of lists whose rate is taken. They block it, but a pull compares with them."""
        self.code = self.codes.out("articles", self.article["code"])
        self.held = held if (held := subject.held) and held["idRemote"] == self.code else {}

    def product(self) -> Payload:
        subject, settings, code = self.subject, self.settings, self.code
        metadata = subject.own.get("metadata", {})
        reference = metadata.get(METADATA["reference"], code)
        name = in_language(subject.own.get("name"), self.context.language)
        product = {
            "idRemote": code,
            "reference": reference,
            "observations": name if settings.name_in_observations and name != reference else "",
            "blocked": False,
            "active": True,
        }
        optional: Payload = {"languages": self._languages(), "rates": self._rates()}
        optional["clashes"] = self._clashes
        images = self._images()
        if "parent" in self.article:
            named = self.article.get("warehouses", ())
            warehouses = sorted({self.codes.out("warehouses", each) for each in named})
            product |= {
                "productGenericId": self.codes.out("articles", self.article["parent"]),
                "sku": metadata.get(METADATA["sku"], code),
                "warehouses": [{"idRemote": each} for each in warehouses or [settings.warehouse]],
                "characteristics": self._characteristics(),
            }
            optional["seasonId"] = self._optional("seasons", self.article.get("season", ""))
            optional["items"] = [{"itemId": image} for image in images]
        else:
            product["companyId"] = settings.company_id
            optional["itemId"] = images[0] if images else ""
        product |= {key: value for key, value in optional.items() if value}

        if self.held and self.held.get("productGenericId") != product.get("productGenericId"):
            message = (
                "B2Market cannot give a product another parent, or take its parent away. Restore "
                "the parent, or delete the product on B2Market so that it is created afresh."
            )
            subject.problems.append(Problem(("parent",), message, "parent_changed"))
        subject.warnings.extend(left_behind(product, self.held, self.codes))
        product = with_kept(product, self.held)
        subject.unsent.extend(unsent.of(subject, product, settings))
        return product

    def _optional(self, kind: str, name: str) -> str:
        """B2Market's id for what a product can do without; empty if it has none."""
        sent = {
            "languages": [
                self.context.language,
                *(each["languageId"] for each in self.held.get("languages", ())),
            ],
            "seasons": ["", self.held.get("seasonId")],
            "images": images_of(self.held),
        }
        if (mapped := self.codes.out(kind, name)) != name or name in sent[kind]:
            return mapped
        if not (found := self.lists.id_of(kind, name)):
            self.subject.unsent.append(unsent.UNLISTED[kind])
        return found

    def _tags(self) -> set[str]:
        tags = {*self.article["name"], *self.article.get("description", {})}
        return {tag for tag in tags if self.settings.sends("languages", tag)}

    def _languages(self) -> list[Payload]:
        tags = {self._optional("languages", t): t for t in sorted(self._tags(), reverse=True)}
        return [
            {
                "languageId": language,
                "productTitle": in_language(self.article["name"], tag),
                "productDescription": self.article.get("description", {}).get(tag, ""),
            }
            for language, tag in sorted(tags.items())
            if language
        ]

    def _rates(self) -> list[Payload]:
        subject, context, rates = self.subject, self.context, dict[str, Payload]()
        for code in sorted({rate["price_list"] for rate in self.article.get("rates", ())}):
            if not self.settings.sends("price_lists", code):
                continue
            found = quote(self.article, context.reference, day=context.today, price_list=code)
            if found is None or found.amount() is None:
                continue
            rate_id = self.codes.out("price_lists", code)
            rate = {"rateId": rate_id} | {
                theirs: rounded(amount)
                for theirs, ours in AMOUNTS.items()
                if (amount := found.amount(ours)) is not None
            }
            for name in self._only_inherited(code, rate):
                del rate[name]
                subject.unsent.append(unsent.INHERITED_PRICE)
            if "price" not in rate:
                continue
            if rates.setdefault(rate_id, rate) != rate:
                message = (
                    f"Two price lists with different prices go to the rate {shown(rate_id)}. "
                    "Map each to a rate of its own."
                )
                subject.problems.append(Problem(("rates", code), message, "rate_mapped_twice"))
                self._clashes[code] = rate
        if not (rates or subject.has_variants or unsent.INHERITED_PRICE in subject.unsent):
            message = (
                "It has no price for one base unit today, which B2Market sells by. Add a rate."
            )
            notes = subject.problems if self.settings.without_price == "block" else subject.warnings
            notes.append(Problem(("rates",), message, "no_price"))
        return [rates[rate_id] for rate_id in sorted(rates)]

    def _only_inherited(self, code: str, rate: Payload) -> list[str]:
        """The amounts that B2Market has for the generic alone, and so has the hub."""
        own = [each for each in self.subject.own.get("rates", ()) if each["price_list"] == code]
        return [
            name
            for rate_id, name in kept_in(self.held).get("lacks", ())
            if rate_id == rate["rateId"] and name in rate
            if not any(AMOUNTS[name] in each or name == "price" for each in own)
        ]

    def _characteristics(self) -> list[Payload]:
        subject, attributes = self.subject, self.article.get("attributes", {})
        axes = subject.parent.get("variant_axes") if subject.parent else None
        codes = list(axes or subject.own.get("attributes", {}))
        # An update may replace the list, and must not take away one that was added there.
        there = ids_in(self.held, "characteristics")
        there -= {self.codes.out("attributes", code) for code in codes}
        codes += [code for code in attributes if self.codes.out("attributes", code) in there]
        if not codes:
            message = (
                "B2Market needs a characteristic on a variant. Give it an attribute, such as size."
            )
            subject.problems.append(Problem(("attributes",), message, "no_characteristic"))
        characteristics = {}
        for code in codes:
            path, theirs = ("attributes", code), self.codes.out("attributes", code)
            if code not in attributes:
                message = (
                    f"The variant has no {shown(code)}, which is an axis of its parent. Add it."
                )
                subject.problems.append(Problem(path, message, "no_axis_value"))
            elif single := _single(code, attributes[code], self.context):
                characteristics[theirs] = self.codes.out("options", single, code)
            elif theirs not in there:
                message = (
                    f"A characteristic has one value, and {shown(code)} has several. Keep one, or "
                    "give the parent axes that leave it out."
                )
                subject.problems.append(Problem(path, message, "several_values"))
        return [
            {"characteristicId": code, "subsetValueId": value}
            for code, value in sorted(characteristics.items())
        ]

    def _pictures(self) -> list[tuple[str, str]]:
        """The file name of each, and the id that it or its address is mapped to. The main first."""
        found = []
        for kind in ("main_picture", "picture"):
            for attachment in self.article.get("attachments", ()):
                if attachment["type"] == kind:
                    place = attachment.get("url") or attachment["file"]
                    name = unquote(urlsplit(place).path).rpartition("/")[2] or place
                    ids = (to for k in (place, name) if (to := self.codes.out("images", k)) != k)
                    found.append((name, next(ids, "")))
        return found

    def _images(self) -> list[str]:
        """A generic takes only the first that B2Market has."""
        images: list[str] = []
        for name, mapped in self._pictures():
            if any(images) and "parent" not in self.article:
                if not self.subject.has_variants:
                    self.subject.unsent.append(unsent.FURTHER_PICTURES)
            elif mapped or self.settings.unmapped_images == "send":
                images.append(mapped or self._optional("images", name))
            else:
                self.subject.unsent.append(unsent.UNMAPPED_PICTURE)
        return list(dict.fromkeys(filter(None, images)))


def may_need_lists(subject: Subject, context: Context) -> bool:
    article = subject.document
    tags = {*article["name"], *article.get("description", ())}
    return "attachments" in article or "season" in article or tags != {context.language}


def _single(attribute: str, value: Any, context: Context) -> str:
    """An attribute's value as one word; empty if it is several."""
    match context.reference.attributes[attribute].type:
        case AttributeType.BOOLEAN:
            return "true" if value else "false"
        case AttributeType.TRANSLATED_TEXT:
            return in_language(value, context.language)
        case AttributeType.MULTI_SELECT:
            return str(value[0]) if len(value) == 1 else ""
        case AttributeType.RANGE:
            return ""
    return str(value)
