import pytest

from tests.builders import every_attribute_type, full_document, put
from tests.people import logged_in


@pytest.fixture
def curator(db):
    return logged_in("curator", "clara")


@pytest.fixture
def rioja(db):
    every_attribute_type()
    put(full_document())
