"""Whole catalogues go to each two-way platform and come back as they were."""

from collections import Counter

import pytest

from hub.demo.loading import load_sample_catalogue
from tests.catalog.files.making import catalogue, dump, load
from tests.connectors.rigs import counts
from tests.connectors.test_contract import two_way, writes
from tests.laws.reference import all_records

AKENEO = ("attributes", "attribute_options", "categories", "families", "products")
FILES = {
    "akeneo": [f"akeneo/{name}.csv" for name in AKENEO],
    "shopify": ["shopify_snowdevil.csv"],
    "bmecat": ["bmecat12_kstools.xml"],
}


@two_way
@pytest.mark.slow
@pytest.mark.parametrize("echo", [False])
@pytest.mark.parametrize("source", ["demo", *FILES])
def test_a_push_and_a_full_pull_change_nothing(rig, request, source):
    if source == "demo":
        load_sample_catalogue()
    for name in FILES.get(source, ()):
        load((request.getfixturevalue("samples") / name).read_bytes())
    if rig.platform == "consentio":
        trees = Counter(
            tree for each in catalogue().values() for tree in each.get("categories", ())
        )
        rig.connect(category_tree=trees.most_common(1)[0][0])
    before = dump("jsonl"), all_records()
    pushed = rig.run("push")
    assert pushed["created"] > 0 == pushed["failed"] + pushed["pending"]

    pulled = rig.run("pull", full=True)
    assert (counts(pulled), pulled["changeset"]) == ({"unchanged": pushed["created"]}, None)
    assert (dump("jsonl"), all_records()) == before
    rig.sandbox.requests.clear()
    assert rig.run("push")["unchanged"] == pushed["created"]
    assert writes(rig) == 0
    print("ROUND", rig.platform, source, counts(pushed))
