"""Apicbase's lists."""

from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from connectors.core.failures import Temporary
from connectors.core.http import Client
from connectors.core.wire import Payload


def every_page(
    http: Client, path: str, params: Mapping[str, Any], *, empty_on: Collection[int] = ()
) -> list[Payload]:
    """The whole list. One that is cut short raises Temporary."""
    found: list[Payload] = []
    followed: list[Any] = []
    while True:
        reply = http.request("GET", path, params=params, accept=empty_on, expect=object)
        page = reply.json() if reply.status < 300 else []
        page = page if isinstance(page, dict) else {"results": page}
        if not isinstance(page.get("results"), list):
            raise Temporary("Apicbase's reply holds no list of results.")
        found += [each for each in page["results"] if isinstance(each, dict)]
        following = page.get("next")
        if not following or not page["results"]:
            break
        if following in followed:
            raise Temporary("Apicbase's pages go round in a circle.")
        followed.append(following)
        # Of a URL only the query is used, so the token never goes to a host that a reply names.
        query = dict(parse_qsl(urlsplit(str(following)).query))
        params = {**params, **(query or {"page": following})}
    if isinstance(count := page.get("count"), int) and len(found) < count:
        raise Temporary(f"Apicbase counts {count:,} results, but listed {len(found):,}.")
    return found
