"""Whole catalogues go to each two-way platform and come back as they were."""

from collections import Counter

import pytest

from hub.demo.loading import load_sample_catalogue
from tests.catalog.files.making import catalogue, dump, load
from tests.connectors.rigs import counts, rig_for
from tests.laws.reference import all_records

AKENEO = ("attributes", "attribute_options", "categories", "families", "products")
FILES = {
    "akeneo": [f"akeneo/{name}.csv" for name in AKENEO],
    "shopify": ["shopify_snowdevil.csv"],
    "bmecat": ["bmecat12_kstools.xml"],
}


@pytest.mark.slow
@pytest.mark.django_db
@pytest.mark.parametrize("source", ["demo", *FILES])
def test_a_push_and_a_full_pull_change_nothing(request, source):
    if source == "demo":
        load_sample_catalogue()
    for name in FILES.get(source, ()):
        load((request.getfixturevalue("samples") / name).read_bytes())
    trees = Counter(tree for each in catalogue().values() for tree in each.get("categories", ()))
    settings = {"consentio": {"category_tree": trees.most_common(1)[0][0]}}
    before = dump("jsonl"), all_records()
    for platform in "consentio", "b2market", "zhi":
        rig = rig_for(platform)
        rig.sandbox.echo = False
        with rig.sandbox:
            rig.connect(**settings.get(platform, {}))
            pushed = rig.run("push")
            assert pushed["created"] > 0 == pushed["failed"] + pushed["pending"], platform

            pulled = rig.run("pull", full=True)
            assert (counts(pulled), pulled["changeset"]) == ({"unchanged": pushed["created"]}, None)
            assert (dump("jsonl"), all_records()) == before, platform
            rig.sandbox.requests.clear()
            assert (rig.run("push")["unchanged"], rig.sandbox.requests) == (pushed["created"], [])
        rig.connection.delete()
