"""What connections add to the article list and the article page."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join

from catalog.admin import extensions
from catalog.admin.wording import DiffRow, field_name
from catalog.models import Article
from catalog.problems import HubError
from catalog.reference.snapshot import current_reference
from connectors.core.admin.payloads import payload_diff, pretty
from connectors.core.admin.standing import TONES, state_label
from connectors.core.configuring import opened
from connectors.core.connector import Pusher
from connectors.core.context import Context
from connectors.core.engine.planning import plan
from connectors.core.models import Connection, Link
from connectors.core.readiness import FILTER_FIELD

PERMISSION = "connectors.view_connection"
_ICONS = {
    "synced": "check",
    "waiting": "schedule",
    "pending": "hourglass_empty",
    "blocked": "block",
    "failed": "error",
    "withdrawn": "remove",
    "pulled": "download",
}


def badges(articles: Sequence[Article]) -> dict[int, str]:
    links = Link.objects.filter(
        connection__in=Connection.objects.all(), code__in=[article.code for article in articles]
    )
    found = defaultdict(list)
    for code, name, state in links.order_by("connection__name").values_list(
        "code", "connection__name", "state"
    ):
        found[code].append((TONES.get(state, ""), name, state_label(state), _ICONS[state]))
    badge = (
        '<span class="hub-badge {0}" role="img" title="{1}: {2}" aria-label="{1}: {2}">'
        '<span class="material-symbols-outlined">{3}</span>{1}</span>'
    )
    return {
        article.pk: format_html(
            '<span class="hub-links">{}</span>', format_html_join("", badge, found[article.code])
        )
        for article in articles
    }


def _states() -> list[tuple[str, str]]:
    names = list(Connection.objects.values_list("name", flat=True))
    anywhere = [(f":{state}", f"{label} anywhere") for state, label in Link.State.choices]
    each = [
        (f"{name}:{state}", f"{name}: {label}")
        for name in names
        for state, label in Link.State.choices
    ]
    return anywhere + each if len(names) > 1 else each


def _state_filter(choice: str) -> extensions.Spec:
    name, _, state = choice.partition(":")
    return {f"{FILTER_FIELD}.{name}" if name else FILTER_FIELD: state}


@dataclass(frozen=True)
class OnPlatform:
    connection: Connection
    link: Link | None
    trouble: str = ""

    @property
    def tone(self) -> str:
        return TONES.get(self.link.state, "") if self.link else ""

    @property
    def notes(self) -> list[tuple[str, str, str]]:
        """Each problem and warning: its tone, its field and its message."""
        reference = current_reference()
        link = self.link
        kinds = ((self.tone, link.problems), ("", link.warnings + link.unsent)) if link else ()
        return [
            (tone, field_name(problem.path, reference) if problem.path else "", problem.message)
            for tone, problems in kinds
            for problem in problems
        ]

    @property
    def changes(self) -> list[DiffRow]:
        link = self.link
        is_due = link and link.held and link.wanted and link.state != Link.State.BLOCKED
        return payload_diff(link.held, link.wanted) if link and is_due else []

    @property
    def payload(self) -> str:
        link = self.link
        if link is None:
            return ""
        return pretty(link.held if link.state == Link.State.BLOCKED else link.wanted or link.held)


def platforms_tab(request: HttpRequest, article: Article) -> str:
    """Planned on the spot, so that it is true straight after a save."""
    places = []
    for connection in Connection.objects.all():
        try:
            with opened(Context(connection)) as connector:
                if isinstance(connector, Pusher):
                    links = plan(connector, [article.code]).links
                else:
                    links = list(connector.context.links([article.code]).values())
            places.append(OnPlatform(connection, links[0] if links else None))
        except HubError as error:
            places.append(OnPlatform(connection, None, str(error)))
    return render_to_string("admin/connectors/article_tab.html", {"places": places}, request)


extensions.add_column(extensions.ListColumn("platforms", "Platforms", badges, PERMISSION))
extensions.add_filter(
    extensions.ListFilter("sync", "Sync state", _states, _state_filter, PERMISSION)
)
extensions.add_tab(extensions.ArticleTab("platforms", "Platforms", platforms_tab, PERMISSION))
