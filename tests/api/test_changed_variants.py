"""A variant has changed when its parent has."""

import json

import pytest
from django.utils import timezone

from tests.builders import put


@pytest.fixture
def moment(api):
    """Just before the parent's brand changes."""
    put({"code": "RICE", "name": "Rice", "brand": "Mill"}, {"code": "RICE-B", "parent": "RICE"})
    put({"code": "OAT", "name": "Oats"}, {"code": "OAT-B", "parent": "OAT"})
    before = timezone.now().isoformat()
    api.patch("articles/RICE/", {"brand": "Delta"})
    return before


@pytest.mark.parametrize("resolved", ["true", "false"])
def test_the_times_of_a_list_count_the_parents_change(api, moment, resolved):
    assert api.codes(resolved=resolved, updated_from=moment) == ["RICE", "RICE-B"]
    assert api.codes(resolved=resolved, updated_to=moment) == ["OAT", "OAT-B"]


def test_a_variant_that_changed_after_its_parent_has_its_own_time(api, moment):
    between = timezone.now().isoformat()
    api.patch("articles/RICE-B/", {"brand": "Own"})
    assert api.codes(updated_from=moment, updated_to=between) == ["RICE"]
    assert api.codes(updated_from=between) == ["RICE-B"]


def test_the_filter_language_and_its_negation_agree(api, moment):
    since = {"updated_at": {"from": moment}}
    assert api.codes(filter=json.dumps(since)) == ["RICE", "RICE-B"]
    assert api.codes(filter=json.dumps({"not": since})) == ["OAT", "OAT-B"]


def test_a_resolved_variant_shows_its_parents_time_and_is_never_not_modified(api, moment):
    parent, own = api.get("articles/RICE/"), api.get("articles/RICE-B/")
    resolved = api.get("articles/RICE-B/", resolved="true", headers={"If-None-Match": own["ETag"]})
    assert (resolved.status_code, resolved.json()["brand"]) == (200, "Delta")
    assert resolved.json()["updated_at"] == parent.json()["updated_at"]
    assert own.json()["updated_at"] == own.json()["created_at"]
    then, now = (api.get("articles/RICE-B/", resolved="true", revision=n).json() for n in (4, 5))
    assert then["updated_at"] == own.json()["updated_at"]
    assert now["updated_at"] == parent.json()["updated_at"]


def test_resolved_pages_are_in_the_order_of_the_times_that_they_show(api, moment):
    page = api.get("articles/", resolved="true", ordering="updated_at", page_size=3).json()
    listed = page["results"] + api.results(page["next"])
    assert [each["code"] for each in listed] == ["OAT", "OAT-B", "RICE", "RICE-B"]
    assert api.codes(resolved="true", ordering="-updated_at") == ["RICE-B", "RICE", "OAT-B", "OAT"]
