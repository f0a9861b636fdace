"""Where a webhook may be sent. The hub must not become a way into the network that it runs in."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings

from catalog.documents import values
from catalog.problems import shown

Address = IPv4Address | IPv6Address

_NAT64 = ip_network("64:ff9b::/96")


def check_url(url: str) -> None:
    """What can be told without looking the name up. Raises ValueError."""
    parts = urlsplit(values.url(url))
    if "@" in parts.netloc:
        raise ValueError("The address must hold no login. The signature proves the sender.")
    if parts.port == 0:
        raise ValueError("The port must be from 1 to 65535.")
    host = parts.hostname or ""
    try:
        address = ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        if parts.scheme == "http" and not settings.HUB_WEBHOOKS_ALLOW_PRIVATE:
            raise ValueError("The address must start with https://.") from None
    else:
        check_address(address, parts.scheme)


def checked_addresses(url: str) -> list[str]:
    """Every address that the name has now, provided that all are allowed. Raises ValueError."""
    check_url(url)
    parts = urlsplit(url)
    try:
        found = socket.getaddrinfo(parts.hostname, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise ValueError(f"The name {shown(parts.hostname)} could not be looked up.") from None
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    for address in addresses:
        check_address(ip_address(address), parts.scheme)
    return addresses


def check_address(address: Address, scheme: str) -> None:
    target = _unwrapped(address)
    is_reserved = target.is_reserved and not target.is_loopback
    # Cloud hosts hand out their credentials on link-local addresses, so no setting opens those.
    if target.is_link_local or target.is_multicast or target.is_unspecified or is_reserved:
        raise ValueError(f"{address} is not an address that webhooks can be sent to.")
    if target.is_global and not getattr(target, "is_site_local", False):
        if scheme != "https":
            raise ValueError("The address must start with https://.")
    elif not settings.HUB_WEBHOOKS_ALLOW_PRIVATE:
        raise ValueError(
            f"{address} is a private or loopback address. "
            "The hub's operator can allow those with HUB_WEBHOOKS_ALLOW_PRIVATE=true."
        )


def _unwrapped(address: Address) -> Address:
    """An IPv6 address that stands for an IPv4 one is judged as that."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address
