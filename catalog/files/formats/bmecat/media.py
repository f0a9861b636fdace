"""Pictures and documents, from MIME_INFO and from ETIM's extension of it."""

import re

from catalog.files.formats.bmecat.header import Header
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.nodes import Node

_CODES_BY_TYPE = {
    "main_picture": "01",
    "picture": "02 20 23 24 25 26 27 28 29 30 47 48 59 65",
    "safety_data_sheet": "03",
    "product_page": "04",
    "declaration": "05 11 35 43 44 49 51 52 53 55",
    "energy_label": "06",
    "data_sheet": "07 19 22 32 63",
    "certificate": "08 09 31 33 42 50",
    "diagram": "10 15 16 34 61",
    "drawing": "12 60 64",
    "environmental_label": "13",
    "manual": "14 21 38",
    "logo": "17 18",
    "model_3d": "37",
    "video": "39 45 57 58",
    "spare_parts_list": "40",
    "marketing": "41 62",
    "view_360": "46",
    "lca_document": "54",
    "warranty": "56",
}
_ETIM_CODES = {f"MD{n}": kind for kind, codes in _CODES_BY_TYPE.items() for n in codes.split()}
_PURPOSES = {
    "data_sheet": "data_sheet",
    "safety_data_sheet": "safety_data_sheet",
    "logo": "logo",
    "mounting_guidelines": "manual",
}
_PICTURE = re.compile(r"image/.*|.*\.(jpe?g|png|gif|webp|tiff?|svg|bmp)(\?.*)?", re.IGNORECASE)


def read_media(draft: Draft, product: Node, header: Header, catalogue: Catalogue) -> None:
    mimes = [*product.all("MIME_INFO/MIME"), *product.all("USER_DEFINED_EXTENSIONS/MIME_INFO/MIME")]
    for mime in sorted(mimes, key=lambda each: each.get("MIME_ORDER").rjust(9, "0")):
        titles = mime.all("MIME_DESIGNATION") or mime.all("MIME_DESCR") or mime.all("MIME_ALT")
        # Before there was an element for ETIM's code, it went in the description.
        code = mime.get("MIME_CODE").upper() or next((each.text for each in titles), "")
        title = draft.conventions.by_language(t for t in titles if t.text not in _ETIM_CODES)
        for source in mime.all("MIME_SOURCE"):
            language = source.attribute("lang")
            is_kept = draft.attach(
                _type(mime, code, source.text),
                header.address_of(source.text),
                title=title,
                languages=language and [draft.conventions.language_of(language)],
                issued_on=draft.day(mime.one("MIME_ISSUE_DATE"), "attachments"),
                expires_on=draft.day(mime.one("MIME_EXPIRY_DATE"), "attachments"),
            )
            if source.text and not is_kept:
                catalogue.leave_out(["pictures and documents with no web address in MIME_ROOT"])


def _type(mime: Node, code: str, source: str) -> str:
    purpose, media_type = mime.get("MIME_PURPOSE").lower(), mime.get("MIME_TYPE")
    kind = _ETIM_CODES.get(code) or _PURPOSES.get(purpose)
    if not kind and (_PICTURE.fullmatch(media_type) or _PICTURE.fullmatch(source[:2000])):
        kind = "main_picture" if purpose == "normal" else "picture"
    return kind or ("video" if media_type.startswith("video/") else "other")
