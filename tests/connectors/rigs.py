"""What the contract suite needs to know of each platform: `tests/connectors/PLATFORM/rig.py`."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from connectors.core.configuring import COMMON_SETTINGS, configure
from connectors.core.models import Connection
from connectors.core.registry import platform_named
from connectors.core.runs import Order, run_now


class Edit(NamedTuple):
    """One field of one product, changed on the platform behind the hub's back."""

    name: str
    make: Callable[[], None]
    holds: Callable[[], bool]
    """Whether the platform still has the edited value."""
    fields: tuple[str, ...]
    """Patterns for the fields of the article's own document that it may change: `rates.*.price`."""
    most: int = 1
    """How many of the article's fields may change. A whole rate or unit is one."""
    may_be_refused: bool = False
    """The hub may have to keep its own value, with a warning: a pack that a rate needs, say."""


class Rig:
    """A running sandbox, with a connection to it."""

    platform = ""
    secret_setting = ""
    writes = ""
    """A pattern for "METHOD /path" of the requests that write articles."""
    reads = ""
    """The same for those that read them."""

    def __init__(self):
        self.sandbox = platform_named(self.platform).sandbox()

    def connect(self, **settings):
        connection = Connection.objects.filter(name="shop").first()
        connection = connection or Connection(name="shop", platform=self.platform)
        for name in settings.keys() & {*COMMON_SETTINGS, "pull_rules"}:
            setattr(connection, name, settings.pop(name))
        return configure(connection, {**self.sandbox.connection_settings(), **settings})

    @property
    def connection(self):
        return Connection.objects.get(name="shop")

    def link(self, code):
        return self.connection.links.get(code=code)

    def run(self, kind="", **order):
        return run_now(self.connection, Order(kind, **{"wait_seconds": 5, **order}))

    # Each platform's rig provides those of the following that its directions need.

    def article(self, code, name):
        """A document that is fit to be sent."""
        raise NotImplementedError

    def offered(self):
        """The name of each article that the platform offers, by code. Not the withdrawn ones."""
        raise NotImplementedError

    def refuse(self, code):
        """Make this one article fail, or be blocked where the platform cannot refuse one."""
        self.sandbox.refused.add(code)

    def seed(self, code, name, active=True):
        """Create or change an article on the platform, behind the hub's back."""
        raise NotImplementedError

    def seed_unreadable(self, code):
        """An article on the platform that the hub must refuse."""
        raise NotImplementedError

    # For the laws, in `test_laws.py`.

    def variations(self):
        """Set-ups to try, each the settings to connect with and a (kind, code, remote code) list.

        The generated articles name the reference data of `tests/laws/synced_articles.py`.
        """
        return [({}, [])]

    def seed_full(self, code, random):
        """Create a product that uses many of the platform's fields, as another system would."""
        self.seed(code, f"Product {code}")

    def edits(self, code, random):
        """The edits that could be made to this product, which the platform holds."""
        raise NotImplementedError

    def drop(self, code):
        del self.sandbox.records[code]

    def answer_empty(self):
        """Have the platform's lists come back empty."""
        self.sandbox.records.clear()


def rig_for(platform):
    return import_module(f"tests.connectors.{platform}.rig").RIG()


def counts(report):
    """A report's counts, without the zeros."""
    skipped = ("run", "changeset", "dry_run")
    return {k: v for k, v in report.items() if isinstance(v, int) and v and k not in skipped}
