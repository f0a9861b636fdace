import pytest

from catalog.models import Category
from tests.builders import stored
from tests.catalog.admin.test_files import as_shown, confirm, preview, upload
from tests.catalog.files.making import take
from tests.people import logged_in

pytestmark = pytest.mark.django_db


def test_the_suggestion_has_levels_from_the_top_and_no_amounts_of_vat():
    client = logged_in("curator")
    content = "SKU;Title;Subgroup;Main group;Price;VAT\nBR-1;Brie;Soft cheese;Dairy;40,00;7,60\n"
    confirm(client, preview(client, upload(client, content)))
    assert stored("BR-1")["rates"] == [{"price_list": "default", "price": "40"}]
    assert Category.objects.get(code="soft-cheese").parent.code == "dairy"


def test_a_renamed_column_is_named_and_can_be_mapped_again():
    mapping = {
        "Ref": "code",
        "Text": "name",
        "EK": "rates.default.cost",
        "VK": "rates.default.price",
    }
    take("Ref;Text;EK;VK\nA;Lamp;5;8\n", mapping, save_profile="lumen")
    client = logged_in("curator")
    asked = upload(client, "Ref;Text;EK neu;VK\nA;Lamp;6;9\n")
    assert b"nearly fits, but the file has no column &quot;EK&quot;" in asked.content
    chosen = {"step": "read", "profile": "=lumen"}
    columns = client.post(asked.request["PATH_INFO"], chosen, follow=True)
    assert as_shown(columns.context["mapping"])["column-2"] == ""
    confirm(client, preview(client, columns, **{"column-2": "rates.default.cost"}))
    assert stored("A")["rates"] == [{"price_list": "default", "price": "9", "cost": "6"}]
