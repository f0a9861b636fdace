import pytest


@pytest.fixture
def platform():
    return "b2market"
