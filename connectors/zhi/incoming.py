"""A ZHI product as an article's values."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from catalog.documents.packaging import base_quantity
from catalog.documents.paths import KEYED_LISTS, with_value
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.sections import Attachment
from catalog.models import Party
from catalog.problems import Path, Problem
from catalog.writing.references import References
from connectors.core.wire import Payload
from connectors.zhi import fields, forms, long_tail, prices, tables
from connectors.zhi.identifiers import short_identifier
from connectors.zhi.terms import Terms


class Unsaid(NamedTuple):
    """What a product cannot say of the hub's article, and a pull must not lose."""

    unit_codes: Mapping[str, str] = {}
    """By type. ZHI's packs have no code, so a crate coded `case` must be known again."""
    uploads: Sequence[Attachment] = ()
    order_pack: tuple[str, Fraction] | None = None
    """The logistics unit that its minimum and step count, and the base units inside."""

    @classmethod
    def of(cls, article: Document, product: Payload) -> "Unsaid":
        units = reversed(article.get("logistics_units", []))
        codes = {unit.get("type", unit["code"]): unit["code"] for unit in units}
        attachments = article.get("attachments", [])
        uploads = [each for each in attachments if "file" in each]
        is_at_stake = "attachments" in product or uploads != attachments
        pack = article.get("ordering", {}).get("unit", BASE_UNIT)
        return cls(
            {kind: code for kind, code in codes.items() if kind != code},
            uploads if is_at_stake else (),
            None if pack == BASE_UNIT else (pack, base_quantity(article, pack)),
        )


class Incoming:
    def __init__(
        self, terms: Terms, references: References, warnings: list[Problem], unsaid: Unsaid
    ) -> None:
        self.terms = terms
        self.references = references
        self.warnings = warnings
        self.unsaid = unsaid
        self.kept = tables.Kept()
        self.article: Values = {"attributes": {}}
        self.order_unit: str | None = None

    def values(self, product: Payload) -> Values:
        sections = {name: dict(product.get(name, {})) for name in fields.SECTIONS}
        general, order = sections["overallInformation"], sections["orderInformation"]
        features = sections["etimDescription"].pop("features", {})
        status, self.order_unit = general.get("productStatus"), order.get("orderUnit")
        if status in (fields.ACTIVE, fields.WITHDRAWN):
            del general["productStatus"]
        for name, table in fields.SECTIONS.items():
            taken, rest = tables.read(table, sections[name], name, self.warnings)
            if len(taken.get("content", ())) == 1:
                del taken["content"]
                rest |= {key: order[key] for key in order if key.startswith("contentUnit")}
            self.article |= taken
            self.kept.keep(name, rest)
        self.article["status"] = "inactive" if status == fields.WITHDRAWN else "active"
        self._codes()
        self._count_in_packs()
        for code, value in features.items():
            self._take(forms.FEATURE, value, ("etim", "features", code), "features", code)
        self._attributes(product.get("attributes", {}))
        self._each(product, "packingInformation", "logistics_units", self._unit)
        self._each(product, prices.SECTION, "rates", self._rates)
        self._each(product, "attachments", "attachments", self._attachment)
        self._each(product, "relatedProducts", "relations", self._relation)
        self._each(product, "www", "www", self._www)
        del self.article["www"]
        self.article["attachments"][:0] = self.unsaid.uploads
        # In one order, so that the engine can see when two records say the same.
        self.article["relations"].sort(key=lambda each: (each["type"], each["code"]))
        for section, key in KEYED_LISTS.items():
            self.article[section].sort(key=key)
        self.kept.keep("technical", product.get("additionalTechnicalDescription", {}))
        self._memberships(product)
        extras = [*fields.GENERAL, long_tail.RELATIONS]
        long_tail.suggest(self.references, extras, self.article["attributes"])
        return {**self.article, "metadata": self.kept.metadata}

    def _codes(self) -> None:
        article, terms = self.article, self.terms
        if "supplier" in article:
            article["supplier"] = terms.ids.back("parties", article["supplier"])
        if name := article.get("manufacturer"):
            if name not in terms.parties_by_name:
                is_taken = name in self.references.data.parties
                code = terms.parties_by_name[name] = short_identifier(name) if is_taken else name
                self.references.suggest(Party(code=code, name=name, is_manufacturer=True))
            article["manufacturer"] = terms.parties_by_name[name]
        if "base_unit" in article:
            article["base_unit"] = self._word("units", self.order_unit, article["base_unit"])

    def _count_in_packs(self) -> None:
        ordering = self.article.get("ordering", {})
        if self.unsaid.order_pack and (keys := ordering.keys() & {"minimum", "step"}):
            pack, size = self.unsaid.order_pack
            packs = {key: Fraction(ordering[key]) / size for key in keys}
            if all(each.denominator == 1 for each in packs.values()):
                ordering |= {"unit": pack, **{key: str(each) for key, each in packs.items()}}
            else:
                ordering["unit"] = BASE_UNIT

    def _word(self, kind: str, code: Any, usual: str) -> str:
        mapped = self.terms.codes.back(kind, code)
        return usual if mapped == code else mapped

    def _take(self, form: forms.Form, value: Any, path: Path, place: str, name: str) -> None:
        if value != forms.NOT_APPLICABLE:
            try:
                self.article = with_value(self.article, path, form.read(value))
                return
            except ValueError as error:
                self.warnings.append(tables.kept_aside(path, str(error)))
        self.kept.keep(place, {name: value})

    def _attributes(self, given: Payload) -> None:
        terms = self.terms
        for name, value in given.items():
            code = terms.ids.back("attributes", name)
            attribute = terms.reference.attributes.get(code)
            if code in terms.indicated:
                continue
            if attribute is None or not terms.is_sent(attribute):
                self.kept.keep("attributes", {name: value})
                continue
            form = forms.BY_ATTRIBUTE_TYPE[attribute.type]
            if form is forms.OPTION and isinstance(value, str):
                value = terms.codes.back("options", value, code)
            elif form is forms.OPTIONS and isinstance(value, list):
                value = [terms.codes.back("options", str(each), code) for each in value]
            self._take(form, value, ("attributes", code), "attributes", name)

    def _each(
        self, product: Payload, section: str, key: str, read: Callable[[Payload], list[Values]]
    ) -> None:
        """An item that the hub cannot hold at all is kept whole."""
        self.article[key], others = [], []
        for item in forms.listed(product.get(section)):
            try:
                taken = read(item) if isinstance(item, dict) else None
            except ValueError as error:
                self.warnings.append(tables.kept_aside((section,), str(error)))
                taken = None
            if taken is None:
                others.append(item)
            self.article[key] += taken or ()
        if others:
            self.kept.keep("others", {section: others})

    def _item(
        self, table: list[fields.Field], item: Payload, section: str, *needed: str
    ) -> tuple[Values, Payload]:
        warnings: list[Problem] = []
        taken, rest = tables.read(table, item, section, warnings)
        for field in table:
            if field.path[0] in needed and field.path[0] not in taken:
                raise ValueError(f"The hub cannot take this item's {field.name}.")
        self.warnings += warnings
        return taken, rest

    def _unit(self, item: Payload) -> list[Values]:
        unit, rest = self._item(fields.PACKING, item, "packingInformation", "quantity")
        stem = f"{fields.PREFIX}pack"
        if "type" in unit:
            stem = self._word("box_types", item["packingUnitCode"], unit["type"])
            unit["type"], stem = stem, self.unsaid.unit_codes.get(stem, unit["type"])
        taken = {each["code"] for each in self.article["logistics_units"]}
        codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        unit["code"] = next(code for code in codes if code not in taken)
        self.kept.keep(f"packingInformation {unit['code']}", rest)
        return [unit]

    def _rates(self, item: Payload) -> list[Values]:
        earlier = self.article["rates"]
        return prices.to_rates(
            item, self.order_unit, earlier, self.terms, self.references, self.kept
        )

    def _attachment(self, item: Payload) -> list[Values]:
        each, rest = self._item(fields.ATTACHMENT, item, "attachments", "type", "url")
        if each["url"] in map(self.terms.address_of, self.unsaid.uploads):
            return []
        self.kept.keep(f"attachments {short_identifier(each['url'], each['type'])}", rest)
        return [each]

    def _relation(self, item: Payload) -> list[Values]:
        each, rest = self._item(fields.RELATED, item, "relatedProducts", "type", "code")
        each["code"] = self.terms.ids.back("articles", each["code"])
        for other in self.article["relations"]:
            if (other["type"], other["code"]) == (each["type"], each["code"]):
                raise ValueError("The product is related twice in the same way.")
        self.kept.keep(f"relatedProducts {each['type']} {each['code']}", rest)
        return [each]

    def _www(self, item: Payload) -> list[Values]:
        number = len(self.article["www"]) + 1
        block = fields.www_block(number)
        taken, rest = self._item(block, item, "www", "attributes")
        long_tail.suggest(self.references, block, taken["attributes"])
        self.article["attributes"] |= taken["attributes"]
        self.kept.keep(f"www {number}", rest)
        return [taken]

    def _memberships(self, product: Payload) -> None:
        ids = self.terms.ids
        self.article["labels"] = sorted(
            ids.back("labels", str(each)) for each in forms.listed(product.get("labels"))
        )
        trees = {ids.back("trees", k): v for k, v in product.get("categories", {}).items()}
        self.article["categories"] = {
            tree: sorted(ids.back("categories", str(each), tree) for each in forms.listed(chosen))
            for tree, chosen in trees.items()
        }
        relations = map(str, forms.listed(product.get("relationsByAttribute")))
        if foreign := sorted(each for each in relations if each not in self.terms.families):
            self.article["attributes"][fields.RELATIONS_ATTRIBUTE] = foreign
