import pytest

from tests.builders import every_attribute_type, full_document, put, stored
from tests.catalog.files.making import counts, dump, empty_the_hub, take

every_format = pytest.mark.parametrize("format", ["csv", "xlsx", "jsonl"])


@every_format
@pytest.mark.parametrize("mode", ["merge", "replace"])
def test_importing_an_export_changes_nothing(format, mode):
    every_attribute_type()
    put(full_document())
    report = take(dump(format), mode=mode)
    assert counts(report) == (0, 0, 1, 0)
    assert (report.warnings, report.unread_columns) == ([], [])


@every_format
@pytest.mark.parametrize("has_attributes", [True, False])
def test_an_empty_hub_gets_the_same_document(format, has_attributes):
    from catalog.models import Attribute

    every_attribute_type()
    put(full_document())
    exported = dump(format)
    empty_the_hub()
    if not has_attributes:
        Attribute.objects.all().delete()
    assert counts(take(exported)) == (1, 0, 0, 0)
    assert stored("RIO-075") == full_document()
