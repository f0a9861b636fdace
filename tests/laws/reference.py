"""The state machine's changes to reference data, and its renames."""

from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from catalog.problems import HubError
from catalog.reference.attributes import change_type, merge_option
from catalog.reference.snapshot import KINDS, OWNERS
from catalog.writing.renaming import rename_article, rename_category
from tests.builders import TESTS, read_records
from tests.catalog.files.making import load
from tests.laws.articles import CODES

CATEGORIES = ["red-wine", "drinks", "pantry", "cellar"]
categories = st.sampled_from(CATEGORIES)
picks = st.integers(0, len(CODES) - 1)
names = st.sampled_from(["One", "Two", {"es": "Tres"}, None])


def records(code, **optional):
    return st.fixed_dictionaries({"code": code}, optional={"name": names, **optional})


def among(*values):
    return st.sampled_from(values)


RECORDS = {
    "categories": records(
        categories,
        parent=st.none() | categories,
        position=st.integers(0, 3),
        required_attributes=st.lists(among("origin", "reach"), unique=True),
    ),
    "attributes": st.one_of(
        records(st.just("reach"), unit=among("m", "cm", "kg", None), type=among("number", "text")),
        records(st.just("colour"), options=st.lists(among("red", "pink"), unique=True)),
        records(st.just("shown"), type=st.just("reference"), field=among("brand", "gtin")),
    ),
    "price-lists": records(among("trade", "overseas"), currency=among("EUR", "USD")),
    "labels": records(among("new", "sale")),
    "parties": st.fixed_dictionaries(
        {"code": among("bodegas", "salinas"), "city": among("A", "B")}
    ),
}
NAMED = [
    *(("categories", code) for code in CATEGORIES),
    *(("attributes", code) for code in ("reach", "shown", "watts")),
    ("price-lists", "overseas"),
    ("labels", "sale"),
    ("parties", "salinas"),
]


def all_records():
    return {
        kind: {f"{each.get(OWNERS.get(kind))} {each['code']}": each for each in read_records(kind)}
        for kind in KINDS
    }


def or_nothing(write):
    """What is refused as a whole must change nothing, in a dry run as in the real one."""

    def attempt(dry_run):
        try:
            return write(dry_run)
        except HubError as error:
            return {"refused": str(error)}

    return attempt


class ReferenceRules:
    @rule(data=st.data(), kind=st.sampled_from(sorted(RECORDS)))
    def write_records(self, data, kind):
        given = data.draw(st.lists(RECORDS[kind], min_size=1, max_size=2))
        self.step(lambda dry_run: self.api.post(f"bulk/{kind}/", given, dry_run=dry_run).json())

    @rule(named=st.sampled_from(NAMED))
    def delete_a_record(self, named):
        def write(dry_run):
            assert self.api.delete("{}/{}/".format(*named)).status_code in (204, 404, 409)
            return {}

        self.step(write, has_dry_run=False)

    @precondition(lambda self: self.seen.own)
    @rule(pick=picks, path=among("Drinks > Cellar", "Pantry"), reach=among("25", "12.50"))
    def import_an_article_with_new_records(self, pick, path, reach):
        text = (
            "code,category,attributes.reach,attributes.watts,rates.overseas.price\n"
            f"{self.code(pick)},{path},{reach},650,USD 89.00\n"
        )
        self.step(lambda dry_run: load(text, dry_run=dry_run))

    @rule(code=among("reach", "watts", "organic", "colour"), new=among("text", "number", "select"))
    def change_a_type(self, code, new):
        self.step(or_nothing(lambda dry_run: change_type(code, new, TESTS, dry_run=dry_run)))

    @rule(into=among("tempranillo", None))
    def merge_an_option(self, into):
        def write(dry_run):
            return merge_option("grapes", "garnacha", into, TESTS, dry_run=dry_run)

        self.step(or_nothing(write))

    @precondition(lambda self: self.seen.own)
    @rule(pick=picks, new=st.sampled_from(CODES))
    def rename_an_article(self, pick, new):
        old = self.code(pick)
        report, before = self.step(
            or_nothing(lambda dry_run: rename_article(old, new, TESTS, dry_run=dry_run))
        )
        if report.get("changeset"):
            assert self.api.get(f"articles/{old}/").json()["code"] == new
            assert self.seen.priced(new).amounts == before.priced(old).amounts

    @rule(old=categories, new=categories)
    def rename_a_category(self, old, new):
        self.step(or_nothing(lambda dry_run: rename_category(old, new, TESTS, dry_run=dry_run)))
