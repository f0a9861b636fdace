"""The import wizard, with files of categories and attributes and with Akeneo's."""

import pytest

from catalog.models import Attribute, Category
from tests.builders import stored
from tests.catalog.admin.test_files import confirm, preview, promised, upload
from tests.catalog.files.test_akeneo import MODELS, STRUCTURE, VARIANTS
from tests.catalog.files.test_reference_files import TAXONOMY, paths
from tests.people import logged_in

pytestmark = pytest.mark.django_db


def test_akeneo_s_files_and_the_taxonomy_need_no_mapping():
    client = logged_in("curator")
    for content in (*STRUCTURE, MODELS, VARIANTS, TAXONOMY):
        columns = upload(client, content)
        assert "no columns to map" in columns.text
        previewed = preview(client, columns)
        assert [label for label, _, _ in previewed.context["counts"]] == ["New"]
        assert confirm(client, previewed).context["counts"] == promised(previewed)
    assert (stored("DOT-1")["parent"], paths("google")["90"]) == ("dot", "Garden, Yard & Shed")


def test_a_table_of_categories_is_mapped_previewed_and_remembered():
    client = logged_in("curator")
    page = upload(client, "Nr;Above;Name\n1;;Tools\n2;1;Saws\n3;9;Lost\n")
    page = client.post(
        page.request["PATH_INFO"], {"step": "read", "what": "categories"}, follow=True
    )
    assert [field.value() for _, field in page.context["mapping"].columns] == ["", "", "name.en"]
    offered = client.get("/admin/catalog/targets/", {"what": "category", "term": "parent"})
    assert offered.json()["results"] == [{"id": "parent", "text": "Parent's code"}]

    chosen = {"column-0": "code", "column-1": "parent", "save_profile": "Groups"}
    previewed = preview(client, page, **chosen)
    assert "There is no category &quot;9&quot;" in previewed.text
    assert "?code=3" not in previewed.text
    assert not Category.objects.exists()
    confirm(client, previewed)
    confirm(client, preview(client, upload(client, "Nr;Above;Name\n3;1;Found\n")))
    assert paths() == {"1": "Tools", "2": "Tools > Saws", "3": "Tools > Found"}


def test_an_attribute_table_is_known_by_its_headers():
    client = logged_in("curator")
    confirm(client, preview(client, upload(client, "code,name,options\nsize,Size,S|M\n")))
    assert [option.code for option in Attribute.objects.get().options.all()] == ["S", "M"]


@pytest.mark.parametrize("role", ["contributor", "pricing"])
def test_only_those_who_keep_reference_data_may_import_it(role):
    client = logged_in(role)
    assert [upload(client, each).status_code for each in (TAXONOMY, STRUCTURE[0])] == [403, 403]
