import pytest
from django.urls import reverse

from catalog.admin.articles.layout import TABS, keys_of, paths_of
from catalog.models import Article, Category, Changeset, Proposal, Requirement, Revision
from catalog.reference.snapshot import current_reference
from catalog.writing import Origin, Source
from tests.builders import attribute, full_document, put, stored
from tests.catalog.admin.forms import article_url, edit, errors, form_of, parsed, said, texts
from tests.people import logged_in

pytestmark = pytest.mark.django_db
ADD = "/admin/catalog/article/add/"
BEN = Origin(Source.ADMIN, "ben")


def test_saving_an_untouched_article_changes_nothing(curator, rioja):
    response = edit(curator, article_url("RIO-075"))

    assert said(response) == ["Nothing has changed in RIO-075."]
    assert stored("RIO-075") == full_document()
    assert Revision.objects.count() == 1


def test_line_breaks_and_unlisted_languages_survive_a_save(curator):
    document = {"code": "A", "name": "Two\nlines", "brand": "a\nb", "description": {"fi": "Hyvä"}}
    put(document)

    assert said(edit(curator, article_url("A"))) == ["Nothing has changed in A."]


def test_every_key_of_the_document_has_a_place_on_the_page(rioja):
    cards = [card for cards in TABS.values() for card in cards]
    placed = {path[0] for card in cards for path in paths_of(card, current_reference())}

    assert keys_of(()).keys() - placed - {card.rows for card in cards} == {"attributes"}


def test_the_form_alone_can_make_an_article_that_uses_every_section(curator, rioja):
    typed = form_of(curator.get(article_url("RIO-075"))) | {"code": "NEW", "former_codes": "OLD"}

    curator.post(ADD, typed)

    assert stored("NEW") == full_document() | {"code": "NEW", "former_codes": ["OLD"]}


def test_an_edit_is_one_revision_by_the_person(curator, rioja):
    changes = {"name.es": "Tinto", "rates-0-price": "7.10", "logistics_units-1-DELETE": "on"}
    edit(curator, article_url("RIO-075"), changes | {"rates-3-DELETE": "on", "labels": []})

    article = stored("RIO-075")
    assert (article["name"]["es"], article["rates"][0]["price"]) == ("Tinto", "7.1")
    assert [unit["code"] for unit in article["logistics_units"]] == ["case"]
    assert "labels" not in article
    changeset = Changeset.objects.first()
    assert (changeset.source, changeset.actor, changeset.updated) == ("admin", "clara", 1)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("gtin", "2000000000016", "wrong check digit"),
        ("content.unit", "", "Fill this in."),
        ("brand", "a\x00b", "NUL"),
        ("attributes.alcohol", "strong", '"strong" is not a number'),
        ("attributes.serve_at.from", "20", "above its end"),
        ("attributes.colour", "blue", 'no option "blue"'),
        ("rates-2-price", "-1", "must not be negative"),
        ("rates-4-valid_to", "2025-01-01", "before it starts"),
        ("logistics_units-0-quantity", "0", "more than zero"),
        ("logistics_units-1-contains", "pallet", "contains itself"),
        ("attachments-1-url", "javascript:alert(1)", "not a web address"),
        ("dangerous_goods.hazard_classes-0-name", "", "Fill this in."),
        ("dangerous_goods.pictograms", "GHS02, X", "GHS02"),
        ("metadata-0-value", "", "Fill this in"),
    ],
)
def test_a_problem_appears_beside_its_field_and_the_form_keeps_what_was_typed(
    curator, rioja, name, typed, message
):
    response = edit(curator, article_url("RIO-075"), {name: typed, "barcode": "typed too"})

    assert list(errors(response)) == [name]
    assert message in errors(response)[name]
    assert form_of(response)["barcode"] == ["typed too"]
    assert not parsed(response).xpath("//a[starts-with(@href, 'javascript')]")
    assert stored("RIO-075") == full_document()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"logistics_units-1-code": "case"}, '"case" is given twice'),
        ({"etim.features-0-value": "blue"}, '"blue" is not an ETIM value'),
        ({"etim.features-0-key": "X1"}, "is not of the form EF000007"),
        ({"rates-0-unit": "crate"}, 'no logistics unit "crate"'),
    ],
)
def test_a_problem_with_a_whole_row_appears_in_that_row(curator, rioja, changes, message):
    response = edit(curator, article_url("RIO-075"), changes)

    [row] = texts(response, "//div[@class='hub-item'][.//ul]")
    assert message in row


def test_a_form_that_was_cut_short_is_refused(curator, rioja):
    response = curator.post(article_url("RIO-075"), {"version": "1", "name.en": "Only this"})

    assert "has not been saved" in response.text
    assert stored("RIO-075") == full_document()


def test_a_new_article_cannot_take_a_code_that_is_in_use(curator, rioja):
    response = edit(curator, ADD, {"code": "RIO-075", "name.en": "Impostor"})

    assert errors(response) == {"code": "Another article has this code. Choose a new one."}


def test_a_new_article_needs_a_code(curator):
    assert errors(edit(curator, ADD, {"name.en": "Tea"})) == {"code": "The code is missing."}


def test_a_duplicate_is_a_draft_without_the_identifiers(curator, rioja):
    edit(curator, f"{ADD}?copy=RIO-075", {"code": "COPY"})

    copy = stored("COPY")
    assert (copy["status"], copy["brand"], len(copy["rates"])) == ("draft", "Casa Ejemplo", 5)
    assert "gtin" not in copy
    assert "gtin" not in copy["logistics_units"][0]


def test_inherited_values_show_as_inherited_and_are_not_copied(curator, rioja):
    put({"code": "V", "parent": "RIO-075", "attributes": {"colour": "white"}})

    page = curator.get(article_url("V"))
    edit(curator, article_url("V"))

    inherited = texts(page, "//p[@class='hub-inherited']")
    assert {"Inherited: Casa Ejemplo", "Inherited: 13.5 %"} <= set(inherited)
    assert "Rate default, case, from 2026-01-01" in texts(page, "//table[caption]//th")
    assert stored("V").keys() == {"code", "status", "parent", "attributes"}


def test_only_attributes_that_concern_the_article_are_shown_and_required_ones_marked(curator):
    attribute("unrelated", "text")
    vintage = attribute("vintage", "number")
    put({"code": "A", "name": "A", "categories": {"main": ["wine"]}, "attributes": {"cork": "yes"}})
    Requirement.objects.create(category=Category.objects.get(), attribute=vintage)

    labels = texts(curator.get(article_url("A")), "//*[@id='panel-attributes']/section//label")

    assert labels == ["Cork", "Vintage required"]


def test_an_attribute_can_be_added(curator):
    attribute("size", "select", "S", "M")
    put({"code": "A", "name": "A"})

    field = curator.get(reverse("admin:catalog_article_attribute"), {"code": "size"})
    edit(curator, article_url("A"), {"shown": "size", "attributes.size": "M"})

    assert texts(field, "//option") == ["", "M", "S"]
    assert stored("A")["attributes"] == {"size": "M"}


def test_an_article_with_hundreds_of_attributes_can_be_saved(curator):
    put({"code": "A", "name": "A", "attributes": {f"a{n}": "x" for n in range(600)}})

    edit(curator, article_url("A"), {"attributes.a599": "y"})

    assert stored("A")["attributes"]["a599"] == "y"


def test_packaging_is_a_tree_with_quantities_and_weights(curator, rioja):
    rows = texts(curator.get(article_url("RIO-075")), "//*[@id='panel-packaging']//tbody/tr")

    assert rows[1] == "package_2 Case 6 × bottle 6 4.47 7.6 240 × 160 × 310 12000000000012"
    assert rows[2] == "pallet Pallet 100 × case 600 447 Not orderable"


def test_markup_is_text_and_a_rich_description_is_sanitised(curator):
    rich = "<p onclick='x()'>Good <b>wine</b><script>x()</script><img src='//x.invalid'></p>"
    put({"code": "<i>A</i>", "name": "<i>N</i>", "description": rich, "labels": ["<i>L</i>"]})

    page = curator.get(article_url("<i>A</i>"))

    assert "<p>Good <b>wine</b></p>" in page.text
    for response in page, curator.get("/admin/catalog/article/"):
        assert not parsed(response).xpath("//i | //*[@onclick]")


def test_the_second_editor_is_told_and_both_keep_their_other_fields(curator, rioja):
    typed = form_of(curator.get(article_url("RIO-075"))) | {"brand": "Mine"}
    put({"code": "RIO-075", "barcode": "Theirs"}, origin=BEN)

    response = curator.post(article_url("RIO-075"), typed)

    assert said(response)[1].startswith("ben changed this article while you were editing it.")
    assert stored("RIO-075") == full_document() | {"brand": "Mine", "barcode": "Theirs"}


@pytest.mark.parametrize(("winner", "brand"), [("mine", "Mine"), ("theirs", "Theirs")])
def test_a_conflict_waits_for_a_choice(curator, rioja, winner, brand):
    url = article_url("RIO-075")
    typed = form_of(curator.get(url)) | {"brand": "Mine", "group_code": "my group"}
    put({"code": "RIO-075", "brand": "Theirs", "barcode": "their barcode"}, origin=BEN)

    told = curator.post(url, typed)
    assert texts(told, "//*[contains(@class, 'hub-conflict')]//tbody/tr") == ["Brand Theirs Mine"]
    assert stored("RIO-075")["group_code"] == "wine"

    curator.post(url, form_of(told) | {"resolve": f"2:{winner}"})
    kept = {"brand": brand, "group_code": "my group", "barcode": "their barcode"}
    assert stored("RIO-075") == full_document() | kept


def test_a_choice_does_not_overwrite_a_still_newer_edit(curator, rioja):
    typed = form_of(curator.get(article_url("RIO-075"))) | {"brand": "Mine", "resolve": "2:mine"}
    put({"code": "RIO-075", "brand": "Second"})
    put({"code": "RIO-075", "brand": "Third"})

    assert "Save with my values" in curator.post(article_url("RIO-075"), typed).text
    assert stored("RIO-075")["brand"] == "Third"


def test_an_edit_of_an_article_deleted_meanwhile_is_not_lost(curator):
    put({"code": "A", "name": "Tea"})
    url = article_url("A")
    typed = form_of(curator.get(url)) | {"brand": "Mine"}
    curator.post(article_url("A", "delete"), {"version": 1})

    told = curator.post(url, typed)
    curator.post(url, form_of(told) | {"resolve": "2:mine"})

    assert "clara deleted this article" in told.text
    assert stored("A")["brand"] == "Mine"


def test_a_contributors_edit_waits_for_review_and_leaves_the_prices(rioja):
    changes = {"brand": "Proposed", "rates-0-price": "1"}
    edit(logged_in("contributor"), article_url("RIO-075"), changes)

    assert stored("RIO-075") == full_document()
    assert Proposal.objects.get().after == full_document() | {"brand": "Proposed"}


def test_pricing_edits_the_rates_and_nothing_else(rioja):
    edit(logged_in("pricing"), article_url("RIO-075"), {"brand": "No", "rates-0-price": "1"})

    expected = full_document()
    expected["rates"][0]["price"] = "1"
    assert stored("RIO-075") == expected


def test_a_viewer_cannot_save(rioja):
    assert edit(logged_in("viewer"), article_url("RIO-075"), {"brand": "No"}).status_code == 403


def test_a_former_code_leads_to_the_article(curator, rioja):
    response = curator.get(reverse("admin:catalog_article_find"), {"code": "RIO-OLD"})

    assert response.url == article_url("RIO-075")


@pytest.mark.parametrize("variants", [1, 30])
def test_the_page_takes_a_fixed_number_of_queries(
    curator, rioja, variants, django_assert_num_queries
):
    put({"code": "RIO-075", "variant_axes": None})
    put(*({"code": f"V{n}", "parent": "RIO-075"} for n in range(variants)))
    url = f"/admin/catalog/article/{Article.objects.get(code='RIO-075').pk}/change/"
    curator.get(url)

    with django_assert_num_queries(9):
        curator.get(url)
