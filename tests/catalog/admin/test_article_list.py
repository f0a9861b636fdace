import json
from urllib.parse import parse_qs, urlsplit

import pytest
from django.utils.html import format_html

from catalog.admin import extensions
from catalog.admin.articles import listing
from catalog.admin.specs import url_with_filter
from catalog.models import Category, SavedFilter
from tests.builders import put
from tests.catalog.admin.forms import parsed, texts

pytestmark = pytest.mark.django_db
LIST = "/admin/catalog/article/"


@pytest.fixture
def catalogue(rioja):
    put(
        {"code": "RIO-W", "parent": "RIO-075", "attributes": {"colour": "white", "alcohol": 11}},
        {"code": "TEA", "name": "Thé vert", "status": "draft", "categories": {"main": ["drinks"]}},
    )
    Category.objects.filter(code="red-wine").update(parent=Category.objects.get(code="drinks"))


@pytest.fixture
def only_extensions(monkeypatch):
    """What other apps have added to the list is left out."""
    for name in "columns", "filters", "actions":
        monkeypatch.setattr(extensions, name, [])


def codes(response):
    return " ".join(texts(response, "//td[@class='code']"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", "RIO-075 RIO-W TEA"),
        ("q=the", "TEA"),
        ("q=02000000000015", "RIO-075"),
        ("q=00417", "RIO-075"),
        ("category=drinks&status=active", "RIO-075 RIO-W"),
        ("categories.web=gifts&supplier=bodegas&label=new&family=no-variants", "RIO-075"),
        ("completeness=incomplete&changed=7+days", "TEA"),
        ("missing=gtin", "RIO-W TEA"),
        ("missing=name.es", "TEA"),
        ("attribute=alcohol", "RIO-075 RIO-W"),
        ("attribute=alcohol&attributes.alcohol.to=12", "RIO-W"),
        (
            "attribute=colour&attributes.colour=red&attribute=organic&attributes.organic=false",
            "RIO-075",
        ),
        ("attribute=tasting&attributes.tasting=cher&sort=-code", "RIO-W RIO-075"),
        ('filter={"status": "draft"}&status=active', ""),
        ("sort=completeness&page=x", "TEA RIO-075 RIO-W"),
    ],
)
def test_the_list_is_one_filter_that_selects_the_same_articles(curator, catalogue, query, expected):
    response = curator.get(f"{LIST}?{query}")
    again = curator.get(url_with_filter(response.context["spec"]))

    assert codes(response) == expected
    assert sorted(codes(again).split()) == sorted(expected.split())


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("filter={", "it is not JSON"),
        ("filter=[1]", "A filter is an object"),
        ('filter={"nmae": 1}', 'Did you mean "name"?'),
        ("label=gone", 'There is no label "gone"'),
        ("attribute=alcohol&attributes.alcohol.to=x", '"x" is not a number'),
        ("q=%00", "a value that it cannot take"),
    ],
)
def test_a_bad_filter_is_explained_and_selects_nothing(curator, catalogue, query, message):
    response = curator.get(f"{LIST}?{query}")

    assert message in texts(response, "//*[@role='alert']")[0]
    assert codes(response) == ""


def test_each_condition_is_shown_in_words_and_can_be_removed(curator, catalogue):
    query = 'filter={"completeness": {"lt": 50}}&attribute=alcohol&attributes.alcohol.from=5'
    response = curator.get(f"{LIST}?{query}")

    assert texts(response, "//*[@class='hub-chip']") == [
        "Completeness: under 50close",
        "Alcohol: from 5 %close",
    ]
    without = parsed(response).xpath("//*[@class='hub-chip']/a/@href")
    assert [codes(curator.get(LIST + link)) for link in without] == ["RIO-075 RIO-W", ""]


def test_a_filter_can_be_saved_and_is_replaced_only_on_request(curator, catalogue):
    def save(query, **more):
        return curator.post(curator.get(LIST + query).context["save_url"], {"name": "Mine", **more})

    save("?status=draft&q=vert")
    refused = save("?label=new")
    assert "has this name already" in refused.text
    assert SavedFilter.objects.get().filter == {"status": "draft", "search": "vert"}

    save("?label=new", replace="on")
    assert codes(curator.get(dict(curator.get(LIST).context["saved"])["Mine"])) == "RIO-075 RIO-W"


def test_columns_can_be_chosen_and_show_what_a_variant_inherits(curator, catalogue):
    curator.post(LIST, {"columns": "", "column": ["brand", "price"], "attributes": ["alcohol"]})

    response = curator.get(LIST)

    assert texts(response, "//thead//th")[2:] == ["Code", "Name", "Alcohol", "Brand", "Price"]
    assert texts(response, "//tbody/tr[2]/td")[4:] == ["11 %", "Casa Ejemplo", "€6.90"]


def test_other_apps_add_columns_filters_and_actions(curator, catalogue, only_extensions):
    def cells(articles):
        return {articles[0].pk: format_html("<b>{}</b>", len(articles))}

    extensions.columns.append(extensions.ListColumn("n", "Count", cells))
    extensions.filters.append(
        extensions.ListFilter("hot", "Hot", lambda: [("yes", "Yes")], lambda _: {"code": ["TEA"]})
    )
    extensions.actions.append(
        extensions.ListAction("Keep", "save", "admin:catalog_savedfilter_save")
    )

    def handed_over(**ticked):
        action = {"action": "admin:catalog_savedfilter_save", **ticked}
        url = curator.post(f"{LIST}?label=new", action).url
        return json.loads(parse_qs(urlsplit(url).query)["filter"][0])

    assert texts(curator.get(f"{LIST}?hot=yes"), "//td/b") == ["1"]
    assert handed_over() == {"labels": "new"}
    assert handed_over(code=["RIO-W"]) == {"code": ["RIO-W"]}


def test_paging_does_not_count_past_its_limit(curator, monkeypatch):
    monkeypatch.setattr(listing, "MAX_COUNT", 55)
    put(*({"code": f"A{n:02}", "name": "A"} for n in range(60)))

    second = curator.get(LIST + curator.get(LIST).context["next"])

    assert codes(second).split() == [f"A{n}" for n in range(50, 60)]
    assert "Over 55 articles" in second.text


@pytest.mark.parametrize("size", [51, 300])
def test_the_list_takes_a_fixed_number_of_queries(
    curator, rioja, size, only_extensions, django_assert_num_queries
):
    put({"code": "RIO-075", "variant_axes": None})
    put(*({"code": f"V{n}", "parent": "RIO-075", "labels": [f"L{n}"]} for n in range(size)))
    curator.get(LIST)

    with django_assert_num_queries(11):
        curator.get(LIST)


def test_a_picker_finds_categories_by_any_word_of_their_path(curator, catalogue):
    found = curator.get("/admin/catalog/choices/category/", {"owner": "main", "term": "RED drin"})

    assert found.json()["results"] == [{"id": "red-wine", "text": "drinks › red-wine"}]
