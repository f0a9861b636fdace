"""A ZHI product as an article's values, with its parts named as the hub's article names them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from typing import Any

from catalog.documents.inheritance import inherit
from catalog.documents.paths import value_at, with_value
from catalog.documents.schema import Values
from catalog.models import Party
from catalog.problems import Path, Problem
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.connector import Subject
from connectors.core.wire import Payload
from connectors.zhi import fields, forms, long_tail, packs, prices, tables
from connectors.zhi.identifiers import Unfit, short_identifier
from connectors.zhi.rates import Rates
from connectors.zhi.terms import Terms

_TABLES = [field for table in fields.SECTIONS.values() for field in table]
_ON_THE_WIRE = {f.path: (name, f.name) for name, table in fields.SECTIONS.items() for f in table}
IN_THE_HUB: dict[Path, Path] = {
    **{theirs: ours for ours, theirs in _ON_THE_WIRE.items()},
    **{(packs.SECTION, field.name): ("logistics_units",) for field in fields.PACKING},
    (packs.SECTION,): ("logistics_units",),
    (prices.SECTION,): ("rates",),
    ("relatedProducts",): ("relations",),
}
_DEFAULTS = {prices.SECTION: prices.DEFAULTS, packs.SECTION: packs.DEFAULTS}
_LINES = [field.path for field in _TABLES if field.name in ("keyword", "hazardTrigger")]


class Incoming:
    def __init__(
        self, terms: Terms, references: References, warnings: list[Problem], subject: Subject | None
    ) -> None:
        self.terms = terms
        self.references = references
        self.warnings = warnings
        self.subject = subject
        self.own: Any = inherit(subject.own, subject.parent) if subject else {}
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
        for code, value in features.items():
            self._take(forms.FEATURE, value, ("etim", "features", code), "features", code)
        self._attributes(product.get("attributes", {}))
        self._units(product)
        self._rates(product)
        self._each(product, "attachments", "attachments", self._attachment)
        self._each(product, "relatedProducts", "relations", self._relation)
        self._each(product, "www", "www", self._www)
        del self.article["www"]
        self.kept.keep("technical", product.get("additionalTechnicalDescription", {}))
        self._memberships(product)
        extras = [*fields.GENERAL, long_tail.RELATIONS]
        long_tail.suggest(self.references, extras, self.article["attributes"])
        if self.subject:
            self._drop_defaults(self.subject.held)
            self._follow_own_texts()
        return {**self.article, "metadata": self.kept.metadata}

    def _codes(self) -> None:
        article, terms, parties = self.article, self.terms, self.references.data.parties
        if "supplier" in article:
            own = forms.listed(self.own.get("supplier"))
            article["supplier"] = self._code("parties", article["supplier"], own)
        if name := article.get("manufacturer"):
            if name not in terms.parties_by_name:
                code = short_identifier(name) if name in parties else name
                terms.parties_by_name[name] = code
                self.references.suggest(Party(code=code, name=name, is_manufacturer=True))
            own_party = parties.get(self.own.get("manufacturer", ""))
            is_own = own_party and str(own_party) == name
            article["manufacturer"] = (
                self.own["manufacturer"] if is_own else terms.parties_by_name[name]
            )
        if "base_unit" in article:
            article["base_unit"] = self._word("units", self.order_unit, article["base_unit"])

    def _code(self, kind: str, identifier: Any, own: Iterable[str], owner: str = "") -> str:
        """Several of the hub's codes may be mapped to one, and then it is the article's own."""
        for code in own:
            with suppress(Unfit):
                if self.terms.identifier(kind, code, owner) == identifier:
                    return code
        if kind == "options":
            return self.terms.codes.back(kind, str(identifier), owner)
        return self.terms.ids.back(kind, str(identifier), owner)

    def _drop_defaults(self, held: Payload | None) -> None:
        """What ZHI may fill in is no news, where the article or what was sent left it unsaid."""
        own, etim = self.own, self.article.get("etim", {})
        defaults: dict[Path, Any] = {
            ("base_unit",): "piece",
            ("ordering", "minimum"): "1",
            ("ordering", "step"): "1",
            ("etim", "version"): self.terms.settings.etim_version,
        }
        if etim.get("class") == value_at(own, ("etim", "class")) is not None:
            defaults["etim", "group"] = etim.get("group")
        elif "class" in etim:
            del defaults["etim", "version"]
        if etim.keys() == {"version"}:
            del self.article["etim"]
        for path, default in defaults.items():
            # An article that is ordered by the pack always gives both counts.
            is_said = value_at(own, path) or (
                path[0] == "ordering" and "unit" in own.get(path[0], ())
            )
            was_sent = held is None or value_at(held, _ON_THE_WIRE[path])
            if not (is_said and was_sent) and value_at(self.article, path) == default:
                self.article = with_value(self.article, path, None)

    def _follow_own_texts(self) -> None:
        """With the article's own tags for languages, and its own order of keywords."""
        attributes = [("attributes", code) for code in self.article["attributes"]]
        for path in {*attributes, *(field.path for field in _TABLES)}:
            value, own = value_at(self.article, path), value_at(self.own, path)
            if isinstance(value, dict):
                own = own if isinstance(own, dict) else {}
                value = forms.retagged(value, own)
                if path in _LINES:
                    value = {tag: _in_order(text, own.get(tag)) for tag, text in value.items()}
            elif isinstance(value, str) and path in _LINES:
                value = _in_order(value, own)
            else:
                continue
            self.article = with_value(self.article, path, value)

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
        terms, own = self.terms, self.own.get("attributes", {})
        for name, value in given.items():
            code = terms.ids.back("attributes", name)
            if code not in own:
                code = self._code("attributes", name, own)
            attribute = terms.reference.attributes.get(code)
            if code in terms.indicated:
                continue
            if attribute is None or not terms.is_sent(attribute):
                self.kept.keep("attributes", {name: value})
                continue
            form = forms.BY_ATTRIBUTE_TYPE[attribute.type]
            chosen = forms.listed(own.get(code))
            if form is forms.OPTION and isinstance(value, str):
                value = self._code("options", value, chosen, code)
            elif form is forms.OPTIONS and isinstance(value, list):
                value = [self._code("options", each, chosen, code) for each in value]
            self._take(form, value, ("attributes", code), "attributes", name)

    def _each(
        self, product: Payload, section: str, key: str, read: Callable[[Payload], list[Values]]
    ) -> None:
        items = _items(product, section)
        if section == "relatedProducts":
            items.sort(key=wire.dumps)
        self._gather(section, key, [(item,) for item in items], read)

    def _gather(
        self, section: str, key: str, items: list[Any], read: Callable[..., list[Values]]
    ) -> None:
        """`items` are the arguments to `read`. What the hub cannot hold at all is kept whole."""
        self.article[key], others = [], []
        for arguments in items:
            try:
                self.article[key] += read(*arguments)
            except ValueError as error:
                self.warnings.append(tables.kept_aside((section,), str(error)))
                item, defaults = arguments[0], _DEFAULTS.get(section, {})
                others.append({k: v for k, v in item.items() if v != defaults.get(k)})
        if others:
            in_order = others if section == "www" else sorted(others, key=wire.dumps)
            self.kept.keep("others", {section: in_order})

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

    def _units(self, product: Payload) -> None:
        given = sorted(tables.canonical(_items(product, packs.SECTION)), key=_smallest_first)
        codes = packs.known_again(given, self.own, self.terms)
        items = [(pack, codes.get(position)) for position, pack in enumerate(given)]
        self._gather(packs.SECTION, "logistics_units", items, self._unit)

    def _unit(self, item: Payload, code: str | None) -> list[Values]:
        unit, rest = self._item(fields.PACKING, item, packs.SECTION, "quantity")
        stem = unit.get("type", f"{fields.PREFIX}pack")
        if "type" in unit:
            unit["type"] = self._word("box_types", item["packingUnitCode"], stem)
        if code is None:
            units = chain(self.article["logistics_units"], self.own.get("logistics_units", ()))
            taken = {each["code"] for each in units}
            codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
            code = next(each for each in codes if each not in taken)
        place = f"{packs.SECTION} {code}"
        if self.subject:
            stated = tables.Kept(self.own.get("metadata")).at(place)
            rest = {
                k: v for k, v in rest.items() if v == stated.get(k) or v != packs.DEFAULTS.get(k)
            }
        self.kept.keep(place, rest)
        return [{**unit, "code": code}]

    def _rates(self, product: Payload) -> None:
        entries = [tables.canonical(each) for each in _items(product, prices.SECTION)]
        rates = Rates(self.terms, self.references, self.kept, self.order_unit, self.article)
        pairs: list[tuple[Payload, prices.Offer | None]] = [(each, None) for each in entries]
        if self.subject and entries:
            quiet, unit = replace(self.subject, warnings=[]), None
            with suppress(KeyError, ValueError):
                unit = fields.ORDER_UNIT.write(self.terms.codes.out("units", self.own["base_unit"]))
            offers = prices.offers(quiet, self.own, unit, self.terms)
            pairs = rates.matched(sorted(entries, key=wire.dumps), self.own, offers)
        units = {each["code"] for each in self.article["logistics_units"]}
        self._gather(prices.SECTION, "rates", [(*pair, units) for pair in pairs], rates.read)

    def _attachment(self, item: Payload) -> list[Values]:
        each, rest = self._item(fields.ATTACHMENT, item, "attachments", "type", "url")
        self.kept.keep(f"attachments {short_identifier(each['url'], each['type'])}", rest)
        for own in self.own.get("attachments", ()):
            if self.terms.address_of(own) == each["url"]:
                if "file" in own:
                    each["file"] = own["file"]
                    del each["url"]
                each["title"] = forms.retagged(each.get("title", {}), own.get("title", ()))
                languages = dict.fromkeys(each.get("languages", ()))
                each["languages"] = sorted(forms.retagged(languages, own.get("languages", ())))
                break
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
        numbers = fields.www_numbers(self.own.get("attributes", ()))
        position = len(self.article["www"]) - len(numbers)
        number = numbers[position] if position < 0 else max(numbers, default=0) + position + 1
        block = fields.www_block(number)
        taken, rest = self._item(block, item, "www", "attributes")
        long_tail.suggest(self.references, block, taken["attributes"])
        self.article["attributes"] |= taken["attributes"]
        self.kept.keep(f"www {number}", rest)
        return [taken]

    def _memberships(self, product: Payload) -> None:
        own, trees = self.own, self.own.get("categories", {})
        labels = forms.listed(product.get("labels"))
        self.article["labels"] = sorted(
            {self._code("labels", each, own.get("labels", ())) for each in labels}
        )
        self.article["categories"] = {}
        for name, chosen in product.get("categories", {}).items():
            tree = self._code("trees", name, trees)
            self.article["categories"][tree] = sorted(
                {
                    self._code("categories", c, trees.get(tree, ()), tree)
                    for c in forms.listed(chosen)
                }
            )
        relations = map(str, forms.listed(product.get("relationsByAttribute")))
        if foreign := sorted(each for each in relations if each not in self.terms.families):
            self.article["attributes"][fields.RELATIONS_ATTRIBUTE] = foreign


def _items(product: Payload, section: str) -> list[Payload]:
    return [item for item in forms.listed(product.get(section)) if isinstance(item, dict)]


def _smallest_first(pack: Payload) -> tuple[int, str]:
    quantity = str(pack.get("quantity"))
    return len(quantity.partition(".")[0]), quantity


def _in_order(text: str, own: Any) -> str:
    """The lines that `own` has, in its order, and then the others sorted: ZHI's order may vary."""
    known = [line.strip() for line in str(own or "").splitlines() if line.strip()]
    lines = text.splitlines()
    if sorted(lines) == sorted(known):
        return str(own)
    return "\n".join(
        sorted(sorted(lines), key=lambda x: known.index(x) if x in known else len(known))
    )
