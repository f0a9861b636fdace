"""BMEcat 1.2 and 2005, with the extensions of ETIM's guideline."""

from collections.abc import Iterator
from contextlib import closing

from catalog.files.formats.bmecat import parsing
from catalog.files.formats.bmecat.groups import Groups
from catalog.files.formats.bmecat.header import Header
from catalog.files.formats.bmecat.products import read_product
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.revising import CatalogueReviser
from catalog.files.incoming import Format, Incoming
from catalog.problems import HubError, printable, shown
from catalog.writing import Entry


def _entries(incoming: Incoming) -> Iterator[Entry]:
    text = parsing.as_text(incoming)
    incoming.notes.detected |= {"format": "XML", "encoding": text.encoding}
    with (incoming.upload.folder / "drafts").open("w+b") as spool:
        catalogue = Catalogue(incoming, spool)
        with closing(Groups(catalogue)) as groups:
            header = _read(parsing.parts(text), catalogue, groups)
            groups.settle(header)

            def complete(draft: Draft) -> None:
                groups.place(draft)
                if axes := draft.values.get("variant_axes"):
                    codes = (catalogue.attributes.attribute(axis).code for axis in axes)
                    draft.put("variant_axes", list(dict.fromkeys(codes)))

            yield from catalogue.entries(complete)
            yield from groups.moves()


def _read(parts: Iterator[parsing.Part], catalogue: Catalogue, groups: Groups) -> Header:
    header, stated = None, Node("HEADER")
    for key, node, line in parts:
        if key == "BMECAT":
            if version := node.attribute("version"):
                catalogue.incoming.notes.detected["version"] = printable(version, 20)
        elif key == "HEADER" and header is None:
            stated = node
        elif key in parsing.TRANSACTIONS:
            header = Header.of(stated, key, catalogue)
        elif header is None:
            raise HubError(
                f"In line {line:,}, {shown(node.name)} stands outside T_NEW_CATALOG, "
                "T_UPDATE_PRODUCTS or T_UPDATE_PRICES. Ask the supplier for a valid BMEcat file."
            )
        elif key == "PRODUCT":
            for draft in read_product(node, line, header, catalogue):
                groups.note_article(draft.values.get("code", ""))
                catalogue.add(draft)
            catalogue.leave_out(node.unread())
        elif key == "CATALOG_STRUCTURE":
            groups.add(node, line, header)
            catalogue.leave_out(node.unread())
        elif key == "PRODUCT_TO_CATALOGGROUP_MAP":
            groups.link(node.get("PROD_ID"), node, line)
            catalogue.leave_out(node.unread())
        elif key == "GROUP_SYSTEM_NAME":
            groups.name |= header.conventions.by_language([node])
        else:
            catalogue.leave_out([node.name])
    if header is None:
        raise HubError("The BMEcat file holds neither a catalogue nor an update of one.")
    catalogue.leave_out(stated.unread())
    return header


BMECAT = Format("BMEcat", _entries, by_content=parsing.is_bmecat, reviser=CatalogueReviser)
