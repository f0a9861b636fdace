"""An article as a ZHI product. The base unit is the order unit."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from catalog.documents import packaging
from catalog.documents.inheritance import inherit
from catalog.documents.paths import pruned
from catalog.documents.schema import BASE_UNIT, Values
from catalog.documents.values import rounded
from catalog.problems import Path, Problem, shown
from connectors.core import wire
from connectors.core.connector import Subject
from connectors.core.wire import Payload
from connectors.zhi import client, fields, forms, packs, prices, tables, unsent, vocabulary
from connectors.zhi.identifiers import Unfit, family_identifier, short_identifier
from connectors.zhi.terms import Terms

_LISTED = [
    (section, field)
    for section, table in fields.SECTIONS.items()
    for field in table
    if field.name in vocabulary.LISTS
]


class Outgoing:
    def __init__(self, subject: Subject, terms: Terms) -> None:
        # Not the derived weights and volumes: a pull would then be answered with a push.
        self.article = inherit(subject.own, subject.parent)
        self.axes = subject.parent.get("variant_axes", []) if subject.parent else []
        self.attributes = self.article.get("attributes", {})
        self.terms = terms
        self.kept = tables.Kept(self.article.get("metadata"))
        self.warnings = subject.warnings
        self.problems = subject.problems
        self.subject = subject

    def product(self) -> Payload:
        article, source = self.article, self._source()
        product: Payload = {
            name: tables.write(table, source, self.kept.at(name), self.warnings)
            for name, table in fields.SECTIONS.items()
        }
        general, order = product["overallInformation"], product["orderInformation"]
        general.setdefault("productStatus", fields.ACTIVE)
        product["etimDescription"]["features"] = self._features()
        self._keep_to_lists(product)
        offers = prices.offers(self.subject, article, order.get("orderUnit"), self.terms)
        self.subject.unsent.extend(unsent.kinds(article, offers, self.terms))
        lists = {
            "packingInformation": packs.written(article, self.terms, self.warnings).values(),
            prices.SECTION: [offer.entry for offer in offers],
            "attachments": self._attachments(),
            "relatedProducts": self._related(),
        }
        for name, items in lists.items():
            product[name] = [*items, *forms.listed(self.kept.at("others").get(name))]
        product |= {
            "productId": self._id("articles", article["code"], ("code",)),
            "attributes": self._attributes(general),
            "additionalTechnicalDescription": self.kept.at("technical"),
            "www": list(self._www()),
            "relationsByAttribute": self._relations_by_attribute(),
            "categories": self._categories(),
            "labels": sorted(
                {self._id("labels", code, ("labels",)) for code in article.get("labels", ())}
            ),
        }
        if self.terms.settings.as_supplier:
            for name in fields.SUPPLIERS_OWN:
                general.pop(name, None)
        product = pruned(product)
        if len(wire.dumps(product).encode()) + 2 > client.LARGEST_PUT:
            message = "It is larger than the 16 MB that ZHI takes at once. Shorten its texts."
            self.problems.append(Problem((), message, "too_large"))
        return product

    def _keep_to_lists(self, product: Payload) -> None:
        """A value that ZHI drops would look, to the next pull, like one that was removed there."""
        for section, field in _LISTED:
            if (given := product[section].get(field.name)) is None:
                continue
            odd = set(forms.listed(given)) - vocabulary.LISTS[field.name] - {forms.NOT_APPLICABLE}
            if odd:
                held = (self.subject.held or {}).get(section, {}).get(field.name)
                odd -= set(forms.listed(held))
            for each in sorted(odd):
                why = f"{shown(each)} is not on ZHI's list for {field.name}."
                self.warnings.append(tables.left_out(field.path, why))
            if odd and isinstance(given, list):
                product[section][field.name] = [each for each in given if each not in odd]
            elif odd:
                # A dataset's id means nothing without its database.
                product[section] = {}

    def _source(self) -> Values:
        """The document with what the tables read put in ZHI's terms."""
        article, terms = self.article, self.terms
        source: Values = dict(article)
        if "supplier" in article and not terms.settings.as_supplier:
            source["supplier"] = self._id("parties", article["supplier"], ("supplier",))
        if "manufacturer" in article:
            source["manufacturer"] = str(terms.reference.parties[article["manufacturer"]])
        if "base_unit" in article:
            source["base_unit"] = terms.codes.out("units", article["base_unit"])
        if content := source.pop("content", None):
            try:
                quantity, unit = prices.in_zhi_measure(content["quantity"], content["unit"])
                source["content"] = {"quantity": quantity, "unit": unit}
            except ValueError as error:
                self.warnings.append(tables.left_out(("content",), str(error)))
        ordering: Values = dict(article.get("ordering", {}))
        if (unit := ordering.get("unit", BASE_UNIT)) != BASE_UNIT:
            size = packaging.base_quantity(article, unit)
            counts = {key: size * Fraction(ordering.get(key, 1)) for key in ("minimum", "step")}
            source["ordering"] = ordering | {key: rounded(each) for key, each in counts.items()}
        if "version" in article.get("etim", {}):
            try:
                forms.ETIM_VERSION.write(article["etim"]["version"])
            except ValueError as error:
                # Without its version, ZHI would read the class as one of its own default.
                message = f"{error} Classify the article in one of those."
                self.problems.append(Problem(("etim", "version"), message, "etim_version"))
        return source

    def _id(self, kind: str, code: str, path: Path, owner: str = "") -> str:
        try:
            return self.terms.ids.out(kind, code, owner)
        except Unfit as unfit:
            if (problem := Problem(path, str(unfit), unfit.reason)) not in self.problems:
                self.problems.append(problem)
            return self.terms.codes.out(kind, code, owner)

    def _written(self, form: forms.Form, value: Any, path: Path) -> Any:
        try:
            return form.write(value)
        except ValueError as error:
            self.warnings.append(tables.left_out(path, str(error)))
            return None

    def _features(self) -> Payload:
        return self.kept.at("features") | {
            code: self._written(forms.FEATURE, value, ("etim", "features", code))
            for code, value in self.article.get("etim", {}).get("features", {}).items()
        }

    def _attachments(self) -> Iterator[Payload]:
        for each in self.article.get("attachments", ()):
            if url := self.terms.address_of(each):
                kept = self.kept.at(f"attachments {short_identifier(url, each['type'])}")
                source = {**each, "url": url}
                yield tables.write(fields.ATTACHMENT, source, kept, self.warnings, ("attachments",))

    def _related(self) -> Iterator[Payload]:
        for each in self.article.get("relations", ()):
            try:
                source = {**each, "code": self.terms.ids.out("articles", each["code"])}
            except Unfit as unfit:
                self.warnings.append(tables.left_out(("relations",), str(unfit)))
                continue
            kept = self.kept.at(f"relatedProducts {each['type']} {each['code']}")
            yield tables.write(fields.RELATED, source, kept, self.warnings, ("relations",))

    def _attributes(self, general: Payload) -> Payload:
        terms, found = self.terms, self.kept.at("attributes")
        for code, value in self.attributes.items():
            attribute, path = terms.reference.attributes[code], ("attributes", code)
            if not terms.is_sent(attribute):
                continue
            form = forms.BY_ATTRIBUTE_TYPE[attribute.type]
            if form is forms.OPTION:
                value = terms.codes.out("options", value, code)
            elif form is forms.OPTIONS:
                value = sorted({terms.codes.out("options", each, code) for each in value})
            found[self._id("attributes", code, path)] = self._written(form, value, path)
        for code, name in terms.indicated.items():
            if name in fields.INDICATED and (value := general.get(fields.INDICATED[name].name)):
                found[self._id("attributes", code, ("attributes", code))] = value
        return found

    def _www(self) -> Iterator[Payload]:
        for number in fields.www_numbers(self.attributes):
            kept = self.kept.at(f"www {number}")
            yield tables.write(fields.www_block(number), self.article, kept, self.warnings)
        yield from forms.listed(self.kept.at("others").get("www"))

    def _relations_by_attribute(self) -> list[str]:
        found = list(forms.listed(self.attributes.get(fields.RELATIONS_ATTRIBUTE)))
        for axis in self.axes:
            if axis in self.attributes and self.terms.is_sent(
                self.terms.reference.attributes[axis]
            ):
                found.append(family_identifier(self.article["parent"], axis))
        return sorted(set(found))

    def _categories(self) -> Payload:
        found: Payload = {}
        for tree, codes in self.article.get("categories", {}).items():
            path, chosen = ("categories", tree), set()
            for code in codes:
                # The categories above it must go too, for it to have a place in the tree.
                line = self.terms.reference.category_path(tree, code)
                chosen.add([self._id("categories", each.code, path, tree) for each in line][-1])
            name = self._id("trees", tree, path)
            found[name] = sorted(chosen.union(found.get(name, ())))
        return found
