"""A web shop's articles, put into the hub's own columns and read as any table's are."""

import pickle
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from typing import IO

from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.files import limits
from catalog.files.cells.addresses import read_addresses
from catalog.files.cells.words import list_text
from catalog.files.compiling import compile_reader
from catalog.files.formats.shop_rows import Given, ShopRow, digest, words_in
from catalog.files.incoming import Incoming
from catalog.files.mapping import Mapped, same_header
from catalog.files.table import Cell, Row, Table
from catalog.problems import Problem, shown
from catalog.writing import Entry

_NAME_LENGTH = 1000


@dataclass
class ShopArticle:
    row: int
    cells: dict[str, Given] = field(default_factory=dict)
    """By column target."""
    attributes: dict[str, list[str]] = field(default_factory=dict)
    categories: dict[str, list[str]] = field(default_factory=dict)
    """Paths such as `Wine > Red`, by tree."""
    ready: Values = field(default_factory=dict)
    """What needs no more reading."""
    errors: list[Problem] = field(default_factory=list)
    unreadable: list[Problem] = field(default_factory=list)
    """Errors that cost only their value, if the options say so."""
    warnings: list[Problem] = field(default_factory=list)

    @classmethod
    def of(cls, row: ShopRow, targets: dict[str, str]) -> "ShopArticle":
        """`targets` is for the fields that go in as they are."""
        cells = {target: row.fields[name] for name, target in targets.items() if name in row.fields}
        return cls(row.number, cells, errors=[row.problem] if row.problem else [])

    def put(self, target: str, source: Given | None, text: str) -> None:
        if source and text:
            self.cells[target] = Given(source.header, text)

    def put_labels(self, source: Given | None, labels: list[str]) -> None:
        self.put("labels", source, list_text(labels))

    def put_page(self, address: str) -> None:
        if links := self._links([(address, "")]):
            self.ready.setdefault("attachments", {})["product_page"] = links

    def put_pictures(self, pictures: list[tuple[str, str]]) -> None:
        """Addresses with their titles. If any is good, they take the place of the stored ones."""
        if links := self._links(pictures):
            by_type = self.ready.setdefault("attachments", {})
            by_type |= {"main_picture": links[:1], "picture": links[1:]}

    def _links(self, titled: list[tuple[str, str]]) -> list[Values]:
        titles = dict(titled)
        addresses, fault = read_addresses(titles)
        self.warnings += [fault] if fault else []
        return [
            {"url": url, "title": titles[written]} if titles[written] else {"url": url}
            for written, url in addresses.items()
        ]


class ShopAttributes:
    """Finds the hub's attribute for each of the shop's, and the type for those that are new."""

    def __init__(self, incoming: Incoming) -> None:
        self._stored = incoming.references.data.attributes
        usable = {code: each for code, each in self._stored.items() if not each.field}
        self._codes = {
            same_header(name): code for code, each in usable.items() for name in each.name.values()
        } | {same_header(code): code for code in usable}
        self.names: dict[str, str] = {}
        self.axes: set[str] = set()
        self.translated: set[str] = set()
        self._with_several: set[str] = set()
        self._with_prose: set[str] = set()

    def code(self, name: str, label: str = "") -> str:
        """`label` is what to call a new one, if not `name`."""
        key = same_header(name)
        if key not in self._codes:
            code = "_".join(words_in(name))[:100] or digest(name)
            is_built_in = code in self._stored and self._stored[code].field
            self._codes[key] = f"{code}_shop" if is_built_in else code
        self.names.setdefault(self._codes[key], label or name)
        return self._codes[key]

    def see(self, article: ShopArticle) -> None:
        for code, given in list(article.attributes.items()):
            stored = self._stored.get(code)
            if len(given) > 1 and stored and stored.type == AttributeType.SELECT:
                message = (
                    f"{shown(', '.join(given))} are several values, and the attribute "
                    f"{shown(code)} takes one. Convert it to a multi-select or to text."
                )
                article.unreadable.append(Problem(("attributes", code), message, "unreadable"))
                del article.attributes[code]
            elif len(given) > 1:
                self._with_several.add(code)
            if any(len(text) > values.REFERENCE_CODE_LENGTH or "\n" in text for text in given):
                self._with_prose.add(code)

    def target(self, code: str) -> str:
        """Without a type, the whole column proposes one."""
        if code in self.translated:
            return f"attributes.{code}[translated_text]"
        is_axis, has_several = code in self.axes, code in self._with_several
        if code in self._with_prose or (is_axis and has_several):
            return f"attributes.{code}[text]"
        if is_axis or has_several:
            return f"attributes.{code}[{'select' if is_axis else 'multi_select'}]"
        return f"attributes.{code}"


def entries_from(
    incoming: Incoming, articles: Iterable[ShopArticle], attributes: ShopAttributes
) -> Iterator[Entry]:
    """The articles wait on disk, since a decimal mark or a type is decided from all of them."""
    with TemporaryFile(dir=incoming.upload.folder) as file:
        headers: dict[str, str] = {}
        codes: dict[str, None] = {}
        for article in articles:
            attributes.see(article)
            headers |= {t: given.header for t, given in article.cells.items() if t not in headers}
            codes |= dict.fromkeys(article.attributes)
            if len(headers) + len(codes) > limits.COLUMNS:
                raise limits.exceeded("The file", limits.COLUMNS, "attributes and other fields")
            pickle.dump(article, file)
        columns = _Columns(incoming, headers, codes, attributes)

        def rows() -> Iterator[Row]:
            return ((each.row, columns.cells(each)) for each in _loaded(file))

        table = Table(rows, 0, [each.header for each in columns.mapped])
        reader = compile_reader(incoming, columns.mapped, table)
        for article in _loaded(file):
            if article.cells:
                yield _completed(
                    incoming, reader.entry(columns.cells(article), article.row), article
                )
            else:
                yield Entry(article.ready, article.row, errors=tuple(article.errors))


class _Columns:
    def __init__(
        self,
        incoming: Incoming,
        headers: dict[str, str],
        codes: Iterable[str],
        attributes: ShopAttributes,
    ) -> None:
        self._places = {target: place for place, target in enumerate(headers)}
        self._attributes = {code: place for place, code in enumerate(codes, len(headers))}
        headers = headers | {attributes.target(code): attributes.names[code] for code in codes}
        self.mapped = [
            Mapped(place, header, incoming.headers.target(target))
            for place, (target, header) in enumerate(headers.items())
        ]

    def cells(self, article: ShopArticle) -> list[Cell]:
        cells: list[Cell] = [""] * len(self.mapped)
        for target, given in article.cells.items():
            cells[self._places[target]] = given.cell
        for code, texts in article.attributes.items():
            place = self._attributes[code]
            is_list = self.mapped[place].target.attribute_type == AttributeType.MULTI_SELECT
            cells[place] = list_text(texts) if is_list else ", ".join(texts)
        return cells


def _loaded(file: IO[bytes]) -> Iterator[ShopArticle]:
    end = file.seek(0, 2)
    file.seek(0)
    while file.tell() < end:
        yield pickle.load(file)


def _completed(incoming: Incoming, entry: Entry, article: ShopArticle) -> Entry:
    given, unreadable = entry.values, list(article.unreadable)
    for key, value in article.ready.items():
        given[key] = given.get(key, {}) | value if isinstance(value, dict) else value
    for tree, paths in article.categories.items():
        try:
            if codes := _category_codes(incoming, tree, paths):
                given.setdefault("categories", {})[tree] = codes
        except ValueError as error:
            unreadable.append(Problem(("categories", tree), str(error), "unreadable"))
    errors, warnings = (*article.errors, *entry.errors), (*article.warnings, *entry.warnings)
    if incoming.options.on_error != "cell":
        return entry._replace(errors=(*errors, *unreadable), warnings=warnings)
    skipped = (each.skipped() for each in unreadable)
    return entry._replace(errors=errors, warnings=(*warnings, *skipped))


def _category_codes(incoming: Incoming, tree: str, paths: list[str]) -> list[str]:
    """Unlike in the hub's own column, a bar is part of a name here."""
    codes = set()
    for path in paths:
        names = [values.text(" ".join(name.split()), _NAME_LENGTH) for name in path.split(" > ")]
        if len(names) > limits.NESTING or len(paths) > limits.CATEGORIES:
            most = f"{limits.NESTING} levels or {limits.CATEGORIES} categories"
            raise ValueError(f"{shown(', '.join(paths))} has more than {most}.")
        # Both systems give this name to the lack of a category.
        if any(names) and names != ["Uncategorized"]:
            codes.add(incoming.references.category_for(tree, list(filter(None, names))))
    return sorted(codes)
