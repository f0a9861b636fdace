"""The catalogue's routes know no tokens: they see who is calling through this protocol."""

from collections.abc import Callable
from typing import Protocol

from rest_framework.response import Response

from catalog.api.access import Access


class Caller(Protocol):
    """What the project's authentication class must give as `request.auth`."""

    access: Access

    def once(self, key: str, fingerprint: str, work: Callable[[], Response]) -> Response:
        """Do the work, unless this caller's key already has a reply."""
