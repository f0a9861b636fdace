import pytest

from tests.api.conftest import refusal

SHEET = b"%PDF-1.7 a data sheet"


def test_an_uploaded_file_is_attached_and_downloaded(api, reader):
    file = api.post("attachments/", SHEET, type="application/pdf", name="Sheet 1.pdf").json()[
        "file"
    ]
    attachments = [{"type": "data_sheet", "file": file}]
    assert api.put("articles/A/", {"name": "Apple", "attachments": attachments}).status_code == 201
    response = reader.get(file, headers={"Accept": "application/pdf"})
    assert response.getvalue() == SHEET
    assert response["Content-Disposition"] == 'attachment; filename="sheet-1.pdf"'


@pytest.mark.parametrize("name", ["page.html", "picture.png", "..", "a/"])
def test_a_file_that_is_not_what_may_be_attached_is_refused(api, name):
    assert refusal(api.post("attachments/", SHEET, name=name))[0] == 400


@pytest.mark.parametrize("name", ["none.pdf", "../jobs/x", "%00", "."])
def test_only_attachments_can_be_downloaded(reader, name):
    assert refusal(reader.get(f"attachments/{name}")) == (404, "not_found", "")
