from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from catalog import uploads
from catalog.admin.uploads import address_of, picture_of
from tests.builders import put, stored
from tests.catalog.admin.forms import article_url, edit, errors, form_of

pytestmark = pytest.mark.django_db


def png():
    Image.new("RGB", (960, 480), "red").save(file := BytesIO(), "PNG")
    return file.getvalue()


def attach(client, name, content, **more):
    put({"code": "A", "name": "A"})
    row = {"attachments-TOTAL_FORMS": 1, "attachments-0-upload": SimpleUploadedFile(name, content)}
    return edit(client, article_url("A"), row | more)


def test_a_picture_is_stored_and_shown_small(curator):
    attach(curator, "My <photo>.PNG", png())

    [attachment] = stored("A")["attachments"]
    assert attachment["type"] == "picture"
    assert attachment["file"].startswith("attachments/")
    assert attachment["file"].endswith("/my-photo.png")
    thumbnail = curator.get(picture_of(stored("A")))
    assert Image.open(BytesIO(thumbnail.getvalue())).size == (240, 120)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("page.html", b"<script>x()</script>", "is not of a type that can be attached"),
        ("logo.svg", b"<svg/>", "is not of a type that can be attached"),
        ("page.png", b"<script>x()</script>", "is not really a .png file"),
        ("photo.jpg", png(), "is not really a .jpg file"),
        ("sheet.pdf", b"<html>", "is not really a .pdf file"),
        ("big.pdf", b"%PDF-" + bytes(2**20), "is over 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unfit_upload_is_refused_beside_its_field(curator, monkeypatch, name, content, message):
    monkeypatch.setattr(uploads, "MAX_MEGABYTES", 1)

    assert message in errors(attach(curator, name, content))["attachments-0-upload"]
    assert "attachments" not in stored("A")


def test_an_upload_outlasts_a_problem_elsewhere_in_the_form(curator):
    refused = attach(curator, "sheet.pdf", b"%PDF-1.7", gtin="1")

    curator.post(article_url("A"), form_of(refused) | {"gtin": ""})

    assert stored("A")["attachments"][0]["file"].endswith("/sheet.pdf")


def test_a_stored_file_is_never_served_as_a_page(curator):
    name = default_storage.save("attachments/page.html", ContentFile(b"<script>x()</script>"))

    response = curator.get(address_of({"file": name}))

    assert response.getvalue() == b"<script>x()</script>"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")
    assert response["Content-Security-Policy"].startswith("sandbox")


@pytest.mark.parametrize("prefix", ["", "attachments/../"])
def test_only_attachments_are_served(curator, prefix):
    name = default_storage.save("jobs/prices.csv", ContentFile(b"x"))

    assert curator.get(f"/admin/catalog/files/{prefix}{name}").status_code == 404
