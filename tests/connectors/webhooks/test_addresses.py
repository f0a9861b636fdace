"""The guard is tested on its own: nothing here looks a name up or opens a connection."""

import socket
from ipaddress import ip_address

import pytest

from connectors.webhooks.addresses import check_address, check_url, checked_addresses

PRIVATE = [
    "127.0.0.1",
    "10.1.2.3",
    "172.16.0.1",
    "192.168.1.1",
    "100.64.0.1",
    "::1",
    "fd12::1",
    "fec0::1",
    "::ffff:127.0.0.1",
    "64:ff9b::10.1.2.3",
    "2002:7f00:1::",
]
NEVER = ["0.0.0.0", "::", "169.254.1.1", "fe80::1", "::ffff:169.254.1.1", "224.0.0.1", "::10.1.2.3"]
PUBLIC = "11.22.33.44"


@pytest.mark.parametrize("address", PRIVATE)
def test_a_private_address_needs_the_operators_leave(address, settings):
    with pytest.raises(ValueError, match="HUB_WEBHOOKS_ALLOW_PRIVATE"):
        check_address(ip_address(address), "https")
    settings.HUB_WEBHOOKS_ALLOW_PRIVATE = True
    check_address(ip_address(address), "http")


@pytest.mark.parametrize("address", NEVER)
def test_no_setting_opens_a_link_local_or_special_address(address, settings):
    settings.HUB_WEBHOOKS_ALLOW_PRIVATE = True
    with pytest.raises(ValueError, match="not an address that webhooks can be sent to"):
        check_address(ip_address(address), "https")


def test_a_public_address_needs_https():
    check_address(ip_address(PUBLIC), "https")
    with pytest.raises(ValueError, match="must start with https"):
        check_address(ip_address(PUBLIC), "http")


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("https://localhost/", "private or loopback"),
        ("https://[::1]:8000/", "private or loopback"),
        ("https://me:secret@erp.example/", "no login"),
        ("http://erp.example/", "must start with https"),
        ("ftp://erp.example/", "not a web address"),
        ("https://erp.example:99999/", "out of range"),
    ],
)
def test_an_unfit_url_is_refused_as_it_is_entered(url, words):
    with pytest.raises(ValueError, match=words):
        check_url(url)


def test_a_name_is_refused_if_any_of_its_addresses_is(monkeypatch):
    found = [PUBLIC]
    monkeypatch.setattr(
        socket, "getaddrinfo", lambda *a, **k: [(0, 0, 0, "", (x, 0)) for x in found]
    )
    assert checked_addresses("https://erp.example/") == [PUBLIC]
    found.append("10.1.2.3")
    with pytest.raises(ValueError, match="private or loopback"):
        checked_addresses("https://erp.example/")
