"""Real exports of web shops, which are not part of the project."""

import csv
import io
import re

import pytest

from catalog.admin.files import wizard
from tests.builders import resolved, stored
from tests.catalog.admin.test_files import confirm, preview, promised, upload
from tests.catalog.files.making import catalogue, counts, csv_rows, dump, take, workbook
from tests.people import logged_in

WOOCOMMERCE, SHOPIFY = "woocommerce_sample_products.csv", "shopify_snowdevil.csv"
NUMBER = re.compile(r"[1-9][0-9]*|[0-9]*\.[0-9]+")


def saved_again(content):
    """As a workbook with numeric cells, and as a CSV with semicolons."""
    rows, text = csv_rows(content), io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    # A space in front keeps the workbook's writer from making links of the addresses.
    typed = [
        [float(cell) if NUMBER.fullmatch(cell) else f" {cell}" if cell else "" for cell in row]
        for row in rows
    ]
    return workbook(*typed), text.getvalue().encode("utf-16")


def assert_loads_once(content, articles):
    assert counts(take(content, dry_run=True)) == (articles, 0, 0, 0)
    report = take(content)
    assert counts(report) == (articles, 0, 0, 0)
    for again in content, *saved_again(content), dump("csv"), dump("xlsx"):
        assert counts(take(again)) == (0, 0, articles, 0)
    return report


def test_woocommerce(samples):
    report = assert_loads_once((samples / WOOCOMMERCE).read_bytes(), 25)
    parents = [each["parent"] for each in catalogue().values() if "parent" in each]
    assert sorted(parents) == ["woo-hoodie"] * 4 + ["woo-vneck-tee"] * 3
    assert stored("woo-hoodie")["variant_axes"] == ["color", "logo"]
    red = resolved("woo-hoodie-red")
    assert (red["net_weight_kg"], red["length_mm"]) == ("0.680388555", "254")
    assert [(rate["price_list"], rate["price"]) for rate in red["rates"]] == [
        ("default", "45"),
        ("sale", "42"),
    ]
    assert {"Download 1 URL", "Meta: _wpcom_is_markdown"} < set(report.not_kept)


def test_shopify(samples):
    report = assert_loads_once((samples / SHOPIFY).read_bytes(), 278 + 622)
    variants = [each for each in catalogue().values() if "parent" in each]
    assert (len(variants), len({each["parent"] for each in variants})) == (622, 278)
    assert sum("gtin" in each or "barcode" in each for each in variants) == 617
    screws = resolved("undefined-2")
    assert (screws["gtin"], screws["net_weight_kg"], screws["brand"]) == (
        "883295108206",
        "2.722",
        "Marker",
    )
    assert "Variant Inventory Qty" in report.not_kept


@pytest.mark.parametrize(("name", "articles"), [(WOOCOMMERCE, 25), (SHOPIFY, 900)])
def test_the_admin_takes_them_with_no_mapping(samples, monkeypatch, name, articles):
    monkeypatch.setattr(wizard, "QUICK_BYTES", 10**6)
    client = logged_in("curator")
    previewed = preview(client, upload(client, (samples / name).read_bytes(), name))
    assert b"Not kept:" in previewed.content
    assert confirm(client, previewed).context["counts"] == promised(previewed)
    assert len(catalogue()) == articles
