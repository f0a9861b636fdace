import re

import pytest
from django.urls import reverse

from catalog.admin.curation import review
from catalog.admin.curation.bulk_forms import FieldForm
from catalog.admin.specs import url_with_filter
from catalog.curation.findings import CHECKS
from catalog.models import Changeset, Dismissal, Job, Proposal
from catalog.reference.snapshot import current_reference
from catalog.writing import Origin, Source
from tests.builders import put, run_queued_jobs, stored
from tests.people import logged_in

pytestmark = pytest.mark.django_db

MARKUP = "<img src=x onerror=alert(1)>"
MERGE = "/admin/catalog/article/merge/?survivor=A&duplicate=B"
DECIDE = "/admin/catalog/proposal/decide/"
REVIEW = "/admin/catalog/proposal/"


@pytest.fixture
def twins():
    rates = [{"price_list": "default", "price": "10"}]
    put(*({"code": code, "name": MARKUP, "group_code": code, "rates": rates} for code in "AB"))


def bulk_url(query, code="A"):
    return f"{url_with_filter({'code': [code]}, 'admin:catalog_article_bulk_edit')}&{query}"


def apply(client, url, data):
    preview = client.post(url, data)
    response = client.post(url, {**data, "apply": preview.context["digest"]})
    run_queued_jobs()
    return response


def propose(*documents, actor="supplier"):
    put(*documents, origin=Origin(Source.API, actor, needs_review=True))


def statuses():
    return dict(Proposal.objects.values_list("code", "status"))


@pytest.mark.parametrize(
    ("query", "data", "key", "value", "title"),
    [
        ("target=brand", {"value": "Norte"}, "brand", "Norte", "Set Brand to Norte"),
        ("target=brand", {"clear": "on"}, "brand", None, "Clear Brand"),
        (
            "target=name",
            {"value.es": "Tinto", "value.en": ""},
            "name",
            {"en": "Rioja Crianza", "es": "Tinto"},
            "Set Name (Spanish) to Tinto",
        ),
        (
            "target=content",
            {"value": "1", "unit": "l"},
            "content",
            {"quantity": "1", "unit": "l"},
            "Set Content to 1 l",
        ),
        ("target=orderable", {"value": "false"}, "orderable", False, "Set Orderable to No"),
        ("change=sets", {"remove.labels": "new"}, "labels", ["promoted"], "Labels: remove new"),
        ("change=status", {"value": "draft"}, "status", "draft", "Set Status to draft"),
    ],
)
def test_each_kind_of_bulk_edit(curator, rioja, query, data, key, value, title):
    apply(curator, bulk_url(query, "RIO-075"), data)
    assert stored("RIO-075").get(key) == value
    assert Changeset.objects.first().title == title


def test_an_attribute_is_set_with_its_own_widget(curator, rioja):
    url = bulk_url("change=attribute&target=serve_at", "RIO-075")
    apply(curator, url, {"value.from": "8", "value.to": ""})
    assert stored("RIO-075")["attributes"]["serve_at"] == {"from": "8"}


def test_a_new_rate_is_previewed_beside_the_price_that_it_takes_over_from(curator, twins):
    data = {"value": "3", "kind": "percent", "amount": "price", "start": "2999-01-01"}
    [(_, _, [row])] = curator.post(bulk_url("change=prices"), data).context["changes"]
    assert row.name == "Rate default, from 2999-01-01: Price"
    assert (row.old, row.new) == ("<del>10</del>", "<ins>10.3</ins>")


def test_every_field_on_offer_has_a_form(rioja):
    groups = FieldForm(None, current_reference(), "").chooser().widget.choices[1:]
    for target, _ in (choice for _, choices in groups for choice in choices):
        assert 'name="value' in str(FieldForm(None, current_reference(), target)["value"]), target


def test_a_bad_value_is_shown_beside_its_field_and_kept(curator, twins):
    response = curator.post(bulk_url("target=net_weight_kg"), {"value": "heavy"})
    assert response.context["form"].errors == {
        "value": ['"heavy" is not a number. Write it like 1234.5.']
    }
    assert 'value="heavy"' in response.text
    bad = {"value": "3,5", "kind": "x", "start": "soon", "amount": "price"}
    response = curator.post(bulk_url("change=prices"), bad)
    assert response.context["form"].errors.keys() == {"value", "kind", "start"}


def test_an_edit_that_differs_from_its_preview_is_previewed_again(curator, twins):
    url = bulk_url("target=brand")
    digest = curator.post(url, {"value": "One"}).context["digest"]
    assert "nothing was applied" in curator.post(url, {"value": "Two", "apply": digest}).text
    assert not Job.objects.exists()


def test_a_contributors_bulk_edit_waits_for_review(twins):
    apply(logged_in("contributor"), bulk_url("target=brand"), {"value": "Norte"})
    assert ("brand" in stored("A"), statuses()) == (False, {"A": "waiting"})


@pytest.mark.parametrize(
    ("url", "data", "roles"),
    [
        ("change=prices", {}, "curator pricing"),
        ("change=status", {}, "curator contributor"),
        (MERGE, {}, "curator"),
        (DECIDE, {"reject": "all"}, "curator"),
        ("/admin/catalog/quality/duplicate/", {"code": "A"}, "curator pricing"),
    ],
)
def test_only_the_right_roles_can_change_things(twins, url, data, roles):
    url = url if url.startswith("/") else bulk_url(url)
    for role in ("nobody", "viewer", "contributor", "curator", "pricing", "integrator"):
        status = logged_in(role).post(url, data).status_code
        assert status in ((200, 302) if role in roles.split() else (403,)), role


def test_findings_are_listed_counted_and_dismissed_in_pairs(curator, twins):
    url = reverse("admin:catalog_findings", args=["duplicate"])
    assert "Same name, brand and content as B" in curator.get(url).text
    assert ">2<" in curator.get(f"{url}?count").text
    curator.post(url, {"code": ["A", "B", "NOPE"]})
    assert (curator.get(url).context["rows"], Dismissal.objects.count()) == ([], 2)
    curator.post(f"{url}?dismissed", {"code": ["A"]})
    assert [row["article"].code for row in curator.get(url).context["rows"]] == ["A"]


def test_markup_in_an_article_stays_text_on_every_page(curator, twins):
    propose({"code": "A", "brand": MARKUP}, actor=MARKUP)
    put({"code": "A", "brand": f"{MARKUP}!"})
    pages = [reverse("admin:catalog_findings", args=[key]) for key in CHECKS]
    pages += [MERGE, REVIEW, f"{REVIEW}{Proposal.objects.get().pk}/change/"]
    responses = [
        *map(curator.get, pages),
        curator.post(bulk_url("target=brand"), {"value": MARKUP}),
    ]
    for response in responses:
        assert response.status_code == 200
        assert "<img src=x" not in response.text
    assert all("&lt;img" in response.text for response in responses[-4:])


def test_a_merge_of_articles_that_have_changed_is_shown_again_with_the_choices_kept(curator, twins):
    put({"code": "B", "brand": "Late"})
    data = {"version-survivor": 1, "version-duplicate": 1, "take-group_code": "duplicate"}
    response = curator.post(MERGE, data)
    assert "has changed since it was read" in response.text
    assert re.search(r'name="take-group_code" value="duplicate"[^>]* checked', response.text)
    curator.post(MERGE, {**data, "version-duplicate": 2})
    assert (stored("A")["group_code"], stored("B")) == ("B", None)


def test_merging_needs_exactly_two_articles(curator, twins):
    url = url_with_filter({"code": ["A"]}, "admin:catalog_article_merge")
    assert "Tick the two articles" in curator.get(url, follow=True).text


def test_a_conflict_is_named_in_the_list_and_stops_only_its_own_proposal(curator, twins):
    propose({"code": "A", "group_code": "x"}, {"code": "B", "group_code": "x"})
    put({"code": "A", "group_code": "ours"})
    listed = curator.get(REVIEW)
    assert "Group code has been changed since, and is now “ours”." in listed.text
    curator.post(DECIDE, {"accept": "all", "newest": listed.context["newest"]})
    assert statuses() == {"A": "waiting", "B": "accepted"}


def test_deciding_on_all_keeps_to_the_search_and_a_rejection_can_be_taken_back(curator, twins):
    propose({"code": "A", "brand": "x"}, {"code": "B", "brand": "x"})
    curator.post(f"{DECIDE}?q=a", {"reject": "all", "newest": Proposal.objects.first().pk})
    curator.post(DECIDE, {"reject": "ticked"})
    assert statuses() == {"A": "rejected", "B": "waiting"}
    curator.post(DECIDE, {"reopen": Proposal.objects.get(code="A").pk})
    assert statuses() == {"A": "waiting", "B": "waiting"}


def test_many_proposals_are_accepted_by_a_job(curator, twins, monkeypatch):
    monkeypatch.setattr(review, "INLINE_LIMIT", 1)
    propose({"code": "A", "brand": "x"}, {"code": "B", "brand": "x"})
    ticked = list(Proposal.objects.values_list("pk", flat=True))
    response = curator.post(DECIDE, {"accept": "ticked", "proposal": ticked})
    assert response.url == f"/admin/catalog/job/{Job.objects.get().pk}/change/"
    run_queued_jobs()
    assert statuses() == {"A": "accepted", "B": "accepted"}
