import pytest
import requests

from connectors.zhi.sandbox.server import ZhiSandbox


@pytest.fixture
def call():
    with ZhiSandbox() as sandbox, requests.Session() as session:
        settings = sandbox.connection_settings()
        session.trust_env, session.auth = False, (settings["username"], settings["password"])
        yield lambda method, path, body=None, **options: session.request(
            method, f"{settings['base_url']}/{path}", json=body, **options
        )


def product(**general):
    return [{"productId": "A1", "overallInformation": general}]


def general(call, query=""):
    return call("GET", f"products{query}", ["A1"]).json()["products"][0]["overallInformation"]


def test_replies_are_json_labelled_as_html_and_a_404_is_empty(call):
    reply = call("GET", "products")
    assert reply.headers["Content-Type"] == "text/html; charset=UTF-8"
    assert reply.json() == {"productIds": [], "total": "0", "parameters": []}
    assert call("GET", "products", auth=("hub", "wrong")).status_code == 401
    missing = call("GET", "synchronizations/run/none")
    assert (missing.status_code, missing.content) == (404, b"")


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("PUT", "products", product(netWeight=2)),
        ("PUT", "products", product(ceMarking=True)),
        ("PUT", "products", product(brandName=None)),
        ("PUT", "products", {"productId": "A1"}),
        ("PUT", "products?existing=merge", []),
        ("PUT", "products?as-supplier=nobody", []),
        ("PUT", "products", product(brandName="x" * 16_000_000)),
        ("GET", "products", [str(number) for number in range(101)]),
        ("GET", "products?etim-version=10", ["A1"]),
        ("GET", "products?date-from=yesterday", None),
    ],
    ids=range(10),
)
def test_a_wrong_request_gets_400(call, method, path, body):
    reply = call(method, path, body)
    assert (reply.status_code, list(reply.json())) == (400, ["errors"])


def test_a_200_drops_long_ids_and_names_five(call):
    long = [letter * 33 for letter in "abcdef"]
    report = call("PUT", "products", [{"productId": each} for each in (*long, "A1", "A1")]).json()
    assert report["rejected (product ID longer than 32 characters)"] == f"6 ({', '.join(long[:5])})"
    assert (report["all"], report["unique"], report["new"]) == ("8", "1", "1")


def test_only_empty_true_clears_and_complete_only_adds(call):
    call("PUT", "products", product(brandName=" Old ", hazardLabel=["3"]))
    call("PUT", "products", product(brandName=""))
    call("PUT", "products?existing=complete", product(brandName="New", hazardLabel=["8"]))
    assert general(call) == {"brandName": "Old", "hazardLabel": ["3", "8"]}
    call("PUT", "products?empty=true", product(brandName=""))
    assert general(call) == {"hazardLabel": ["3", "8"]}


def test_invalid_values_are_skipped_and_not_applicable_is_shown_on_request(call):
    call("PUT", "products", product(altPid="-", pkwiu="1", netWeightUnit="LBR", supplier="none"))
    assert general(call) == {"pkwiu": "1"}
    assert general(call, "?na-values=true") == {"altPid": "-", "pkwiu": "1"}


@pytest.mark.parametrize(
    ("resource", "record"),
    [
        ("labels", {"identifier": "x" * 17}),
        ("labels", {"identifier": "on sale"}),
        ("labels", {"identifier": "sale", "color": "pink"}),
        ("labels", {"identifier": "Public"}),
        ("attributes", {"identifier": "x" * 61}),
        ("attributes", {"identifier": "a", "importance": "16"}),
        ("attributes", {"identifier": "a", "type": "REF"}),
        ("attribute-groups", {"identifier": "g", "attributes": ["none"]}),
        ("relations-by-attribute", {"identifier": "r", "attribute": "none"}),
        ("suppliers", {"identifier": "nameless"}),
        ("buyers", {"identifier": "nameless"}),
        ("categories", {"categoryTreeIdentifier": "t", "categories": [{"identifier": "x" * 17}]}),
    ],
)
def test_wrong_reference_data_is_counted_as_rejected(call, resource, record):
    report = call("PUT", resource, [record]).json()
    assert (report["rejected"], report["unique"]) == ("1", "0")


def test_a_delete_that_names_no_tree_deletes_trees(call):
    call(
        "PUT", "categories", [{"categoryTreeIdentifier": "t", "categories": [{"identifier": "t"}]}]
    )
    reply = call("DELETE", "categories?category-tree-identifier=t", ["t"])
    assert reply.json()["deletedCategories"] == "1"
    assert call("DELETE", "categories", ["t"]).json()["deletedCategoryTrees"] == "1"
