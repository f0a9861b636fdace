import pytest


@pytest.fixture
def platform():
    return "apicbase"
