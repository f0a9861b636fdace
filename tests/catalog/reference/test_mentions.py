"""What a saved filter, a profile or a waiting proposal names is in use."""

import pytest

from catalog.models import ImportProfile, Proposal, SavedFilter
from catalog.querying.filters import fields_used
from catalog.reference.mentions import Mentions
from catalog.reference.snapshot import Ref, current_reference
from catalog.reference.uses import uses_of
from catalog.writing import Origin, Source
from tests.builders import every_attribute_type, full_document, put

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _records():
    every_attribute_type()
    put(
        full_document(), {"code": "T", "name": "T", "rates": [{"price_list": "nordic", "price": 1}]}
    )


def named():
    """The records that are named, as `KIND CODE`."""
    mentions = Mentions()
    return {
        f"{kind} {code}"
        for (kind, owner), rows in current_reference().tables.items()
        for code in rows
        if mentions.of([Ref(kind, code, owner)])
    }


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ({"brand": "new", "name": "winter"}, set()),
        ({"category": "red-wine"}, {"category red-wine", "tree main"}),
        ({"direct_category.web": {"not": ["gifts"]}}, {"category gifts", "tree web"}),
        ({"categories": {"all": ["spain"]}}, {"category spain", "tree web"}),
        ({"category.web": None}, {"tree web"}),
        (
            {"or": [{"not": {"labels": "new"}}, {"season": "winter"}]},
            {"label new", "season winter"},
        ),
        ({"supplier": "bodegas", "warehouses": ["north"]}, {"party bodegas", "warehouse north"}),
        ({"attributes.grapes": {"without": "garnacha"}}, {"attribute grapes", "option garnacha"}),
        ({"attributes": "origin"}, {"attribute origin"}),
        ({"attributes.tasting.es": "x"}, {"attribute tasting", "language es"}),
        ({"missing": ["attributes.alcohol", "name.es"]}, {"attribute alcohol", "language es"}),
        ({"completeness.es": {"lt": 50}}, {"language es"}),
        ({"rates.nordic.case.price": {"lt": 5}}, {"price_list nordic"}),
        ({"rates.nordic": None}, {"price_list nordic"}),
        ({"rates.price_list": "nordic"}, {"price_list nordic"}),
        ({"rates": {"or": [{"price_list": "nordic"}], "in_force": True}}, {"price_list nordic"}),
    ],
)
def test_what_a_filter_names(spec, expected):
    assert fields_used(spec)
    SavedFilter.objects.create(name="Mine", filter=spec)
    assert named() == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"mapping": [["A", "rates.default.price"], ["B", "category"], ["C", "name"]]}, set()),
        ({"mapping": [["A", "rates.nordic.price"]]}, {"price_list nordic"}),
        ({"mapping": [["A", "attributes.tasting.es"]]}, {"attribute tasting", "language es"}),
        ({"mapping": [["A", "category.web"]]}, {"tree web"}),
        ({"constants": {"supplier": "BODEGAS"}}, {"party bodegas"}),
        ({"constants": {"labels": "new, promoted"}}, {"label new", "label promoted"}),
        ({"constants": {"category": "red-wine"}}, {"category red-wine", "tree main"}),
        ({"what": "rates", "constants": {"price_list": "nordic"}}, {"price_list nordic"}),
        ({"what": "categories", "constants": {"tree": "web"}}, {"tree web"}),
        (
            {
                "mapping": [["Farbe", "attributes.colour"]],
                "replacements": {"farbe": {"rot": "red"}},
            },
            {"attribute colour", "option red"},
        ),
        ({"mapping": "damaged"}, set()),
    ],
)
def test_what_a_profile_names(options, expected):
    ImportProfile.objects.create(name="molino", options=options)
    assert named() == expected


def test_a_proposal_uses_what_it_names_while_it_waits():
    origin = Origin(Source.API, "erp", needs_review=True)
    put({"code": "P", "name": "P", "rates": [{"price_list": "usa", "price": 1}]}, origin=origin)
    usa = current_reference().price_lists["usa"]
    assert uses_of(usa) == ['the waiting proposal "P"']
    Proposal.objects.update(status=Proposal.Status.REJECTED)
    assert uses_of(usa) == []


def test_several_users_are_counted():
    for name in "ab":
        ImportProfile.objects.create(
            name=name, options={"constants": {"attributes.colour": "white"}}
        )
    assert uses_of(current_reference().options("colour")["white"]) == [
        '2 import profiles ("a", "b")'
    ]
