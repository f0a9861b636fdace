"""How the files come, and what is wrong with them."""

import gzip
import json
import random
import re
import tracemalloc
from collections import Counter

import pytest

from catalog.files import limits
from catalog.files.formats.bmecat import parsing as xml
from catalog.files.formats.etim_xchange import parsing as json_parsing
from catalog.files.readers.text import TextFile
from catalog.models import Article, Category
from catalog.problems import HubError
from tests.builders import stored
from tests.catalog.admin.test_files import confirm, preview, promised, upload
from tests.catalog.files.making import counts, load, take, zipped
from tests.catalog.files.standards.making import (
    bmecat,
    feature,
    features,
    groups,
    item,
    link,
    made,
    price,
    priced,
    product,
    tags,
    xchange,
)
from tests.people import logged_in

NAME = "Crème €"
XML = bmecat(
    groups(("1", "All", "0"), ("2", "Jars", "1")),
    product(
        "B1",
        features(feature("EF000001", ["1", "2"]), system="ETIM-9.0", group="EC000001"),
        features(feature("Height", "4", FUNIT="MMT")),
        tags(PRODUCT_ORDER_DETAILS=tags(ORDER_UNIT="BX", CONTENT_UNIT="C62", NO_CU_PER_OU="6")),
        priced(price("2", TAX="0.19", LOWER_BOUND="5"), VALID_START_DATE="2027-01-01"),
        tags(MIME_INFO=tags(MIME=tags(MIME_SOURCE="https://a.test/b.jpg"))),
        name=NAME,
    ),
    link("B1", "2"),
)
PACK = {"PackagingIdentification": {"PackagingTypeCode": "BX", "PackagingQuantity": "5"}}
TEXTS = {"DescriptionLanguage": "en-GB", "MinimalProductDescription": NAME}
JSON = xchange(
    made(
        "P1",
        item("B1", Pricing=[{"GrossListPrice": "2", "Vat": "21"}], PackagingUnit=[PACK]),
        ProductDetails={"ProductDescriptions": [TEXTS]},
        Legislation={"UnNumber": "1170", "HazardClass": ["3"]},
    )
)
BOTH = pytest.mark.parametrize("content", [XML, JSON], ids=["bmecat", "xchange"])
ODD_VALUES = ["", "0", "-1", "1e99", "9" * 40, "1,800", "a.b", "x" * 300, "http://[", "²", "true"]


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{XML}'


@BOTH
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: zipped({"catalog.xml": text, "pictures/b1.jpg": "", "catalog.dtd": ""}),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
    ids=["gzip", "zip", "byte-order mark", "utf-16"],
)
def test_the_content_decides_however_it_is_saved(content, saved):
    take(saved(content), name="download")
    assert stored("B1")["name"] == {"en": NAME}


@pytest.mark.parametrize(
    "content",
    [
        declared("ISO-8859-1").encode("cp1252"),
        declared("ISO-8859-15").encode("iso-8859-15"),
        declared("ISO-8859-1").encode(),
        declared("utf-16").encode(),
        "\n " + declared("UTF-8"),
        XML.replace("<BMECAT", '<BMECAT xmlns="http://www.bmecat.org/bmecat/2005fd"'),
        re.sub("<(/?)", r"<\1c:", XML).replace("<c:BMECAT", '<c:BMECAT xmlns:c="urn:own"'),
    ],
    ids=["latin-1", "latin-9", "utf-8 as latin-1", "utf-8 as utf-16", "space", "xmlns", "prefix"],
)
def test_xml_is_read_whatever_it_declares(content):
    take(content)
    assert (stored("B1")["name"], stored("B1")["rates"][0]["price"]) == ({"en": NAME}, "2")


def test_a_doctype_is_passed_over_and_its_dtd_is_not_read(tmp_path):
    dtd = tmp_path / "catalog.dtd"
    dtd.write_text('<!ATTLIST DESCRIPTION_SHORT lang CDATA "fra"> not a DTD')
    subset = "[<!-- it's ] --> <!ENTITY % own \"]>\"> <!ENTITY unused 'text'>]"
    take(f'<!DOCTYPE BMECAT SYSTEM "{dtd}" {subset}>\n{XML}')
    assert stored("B1")["name"] == {"en": NAME}


@pytest.mark.parametrize("use", [product("B1", name="&own;"), product("B1", mode="&own;")])
@pytest.mark.parametrize("entity", ['"Bolt"', 'SYSTEM "{}"'])
def test_no_entity_is_expanded(use, entity, tmp_path):
    (note := tmp_path / "note.txt").write_text("Bolt")
    prolog = f"<!DOCTYPE BMECAT [\n<!ENTITY own {entity.format(note)}>]>\n"
    with pytest.raises(HubError, match="Line 6 uses an XML entity"):
        load(bmecat(use, prolog=prolog))


@BOTH
def test_a_file_cut_off_anywhere_writes_nothing(content):
    for end in [*range(40, len(content), 37), len(content) - 1]:
        with pytest.raises(HubError, match="cut off"):
            load(content[:end])
    assert (Article.objects.count(), Category.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (XML.replace(NAME, "A & B"), "not valid XML in line 5, column"),
        (declared("UTF-8").encode("cp1252"), "is not in utf-8"),
        ("<BMECAT><HEADER/></BMECAT>", "neither a catalogue nor an update"),
        (f"<BMECAT>{product('B1')}</BMECAT>", '"PRODUCT" stands outside T_NEW_CATALOG'),
        (bmecat(product("B1", "<A>" * 40 + "</A>" * 40)), "32 levels of nesting"),
        (bmecat(groups(*((n, "G", n + 1) for n in range(2000)))), "limit of 32 levels"),
        (bmecat(product("B1", features(feature("A", "1") * 5001))), "5,000 features"),
        (JSON + "{}", "Text follows its end"),
        (JSON.replace('"1170"', "[" * 5000 + "]" * 5000), "32 levels of nesting"),
    ],
    ids=range(9),
)
def test_a_refusal_names_its_cause(content, message):
    with pytest.raises(HubError, match=message):
        load(content)
    assert Article.objects.count() == 0


@BOTH
def test_one_huge_article_is_refused(content, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 100_000)
    with pytest.raises(HubError, match="limit of 100,000 characters"):
        load(content.replace("B1", "B" * 1_000_000, 1))


@pytest.mark.parametrize(
    ("content", "read"),
    [
        (lambda text: bmecat(*[product("B1", name=text)] * 1000), xml.parts),
        (lambda text: xchange(*[made(text)] * 1000), json_parsing.products),
    ],
    ids=["bmecat", "xchange"],
)
def test_memory_does_not_grow_with_the_file(content, read, tmp_path):
    (path := tmp_path / "large").write_text(content("x" * 20_000))
    tracemalloc.start()
    try:
        count = sum(1 for _ in read(TextFile(path, "utf-8")))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count >= 1000
    assert peak < path.stat().st_size / 8


def mangled_bytes(content, chance):
    data = bytearray(content.encode())
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data))
        data[at : at + chance.randint(0, 3)] = chance.randbytes(chance.randint(0, 3))
    return bytes(data)


def mangled_values(content, chance):
    """Still well formed, with odd values and, in JSON, values of the wrong shape."""

    def text(found):
        return f">{chance.choice(ODD_VALUES)}</" if chance.random() < 0.15 else found[0]

    def value(old):
        if chance.random() < 0.05:
            return chance.choice([*ODD_VALUES, None, [], {}, [[1]], 1.5, True, "\0", "\ud800"])
        if isinstance(old, dict):
            return {key: value(each) for key, each in old.items()}
        return [value(each) for each in old] if isinstance(old, list) else old

    is_json = content.lstrip().startswith("{")
    return json.dumps(value(json.loads(content))) if is_json else re.sub(">[^<>]+</", text, content)


@BOTH
@pytest.mark.parametrize("mangled", [mangled_bytes, mangled_values])
def test_a_mangled_file_gives_a_report_or_a_refusal(content, mangled):
    chance, endings = random.Random(5), Counter()
    for _ in range(80):
        try:
            report = load(mangled(content, chance), on_error=chance.choice(["row", "cell"]))
            endings["failed" if report.failed else "imported"] += 1
        except HubError:
            endings["refused"] += 1
    assert endings["imported"] > 0
    assert endings["failed"] + endings["refused"] > 0


@BOTH
def test_the_wizard_takes_the_file_with_no_mapping(content):
    client = logged_in("curator")
    previewed = preview(client, upload(client, content, "catalogue"))
    assert (Article.objects.count(), b"Not kept" in previewed.content) == (0, content is JSON)
    assert confirm(client, previewed).context["counts"] == promised(previewed)
    assert stored("B1")["name"] == {"en": NAME}
    assert counts(take(content)) == (0, 0, 1, 0)
