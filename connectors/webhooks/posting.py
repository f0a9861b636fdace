"""One POST, to the very address that was checked."""

import os
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter

from connectors.core.transport import NoReply, Reply, exchange
from connectors.webhooks.addresses import checked_addresses

REPLY_SECONDS = 15


class _Pinned(HTTPAdapter):
    """Never looks the name up again, because a second answer could be a private address."""

    def __init__(self, address: str) -> None:
        super().__init__()
        self.address = address

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        target, options = super().build_connection_pool_key_attributes(*args, **kwargs)
        # The certificate is still checked against the name.
        name = {"server_hostname": target["host"]} if target["scheme"] == "https" else {}
        return {**target, "host": self.address}, {**options, **name}


def post(url: str, headers: dict[str, str], body: bytes) -> Reply:
    """Raises ValueError if the address is refused, and NoReply. Follows no redirect."""
    *others, last = checked_addresses(url)
    request = requests.Request("POST", url, headers, data=body).prepare()
    request.headers["Host"] = urlsplit(request.url or url).netloc
    for address in others:
        try:
            return _send(request, address)
        except NoReply as failure:
            if failure.maybe_delivered:
                raise
    return _send(request, last)


def _send(request: requests.PreparedRequest, address: str) -> Reply:
    with requests.Session() as session:
        # A proxy from the environment would look the name up for itself.
        session.trust_env = False
        session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or True
        for scheme in "http://", "https://":
            session.mount(scheme, _Pinned(address))
        return exchange(session, request, seconds=REPLY_SECONDS)
