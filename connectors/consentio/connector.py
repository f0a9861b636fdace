from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import quote

from django.utils import timezone

from catalog.documents.paths import pruned
from catalog.documents.schema import Values
from catalog.problems import Problem
from catalog.writing.references import References
from connectors.consentio import mapping
from connectors.consentio.settings import ConsentioSettings
from connectors.core.connector import (
    Answer,
    Change,
    Confirmed,
    Failed,
    Puller,
    Pusher,
    Remote,
    Subject,
)
from connectors.core.failures import Temporary
from connectors.core.http import Client, Login
from connectors.core.wire import Payload

_LANGUAGES = ("en", "es", "fr", "de", "it", "pt", "nl")
_BEGINNING = datetime(2000, 1, 1, tzinfo=UTC)
_CLOCK_DIFFERENCE = timedelta(minutes=10)
_TEXTS = ("code", "name", "status", "organic", "description", "group_code")
_COLLECTIONS = ("product_kinds", "attributes", "logistics_units", "metadata")


class Consentio(Pusher[ConsentioSettings], Puller[ConsentioSettings]):
    settings_class = ConsentioSettings
    account_settings = ("base_url", "workspace_id")
    mapped_kinds = ("categories", "attributes", "options", "units", "box_types")
    batch_size = 500

    def client(self) -> Client:
        settings = self.settings
        root = f"{settings.base_url.rstrip('/')}/v2/partner/{quote(settings.workspace_id, safe='')}"
        login = Login(f"{root}/login", json={"api_key": settings.api_key.get_secret_value()})
        return self.context.client(root, login, per_minute=settings.requests_per_minute)

    def test(self) -> None:
        self.http.log_in()

    def map(self, subject: Subject) -> Payload:
        return mapping.to_reference(subject, self.context, self.settings)

    def withdrawal(self, payload: Payload) -> Payload:
        # There is no DELETE, and each POST replaces the whole record.
        return {**payload, "status": "inactive"}

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        language = self.context.language.partition("-")[0]
        reply = self.http.json(
            "POST",
            "references",
            params={"language": language} if language in _LANGUAGES else None,
            json={"references": [change.payload for change in changes]},
        )
        taken = {each.get("code"): each for each in _references(reply)}
        errors = [str(error) for error in reply.get("errors") or ()]
        if not taken and not errors:
            raise Temporary("Consentio answered with neither references nor errors.")
        messages = _by_code(errors, [each.code for each in changes if each.code not in taken])
        for change in changes:
            if change.code in taken:
                yield Confirmed(change.code, str(taken[change.code].get("id", "")))
            else:
                said = messages.get(change.code, "it was left out of the reply, with no reason")
                yield Failed(change.code, f"Consentio refused it: {said}")

    def read_all(self) -> Iterable[Remote]:
        return self.read_changed(_BEGINNING)

    def read_changed(self, since: datetime) -> Iterator[Remote]:
        period = {"from": since - _CLOCK_DIFFERENCE, "to": timezone.now() + _CLOCK_DIFFERENCE}
        params = {end: f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" for end, time in period.items()}
        reply = self.http.json("GET", "references", params=params)
        if "references" not in reply:
            raise Temporary("Consentio's reply holds no list of references.")
        for each in _references(reply):
            record = {key: each.get(key) or "" for key in _TEXTS}
            record |= {key: each[key] for key in _COLLECTIONS if each.get(key)}
            yield Remote(record["code"], record, str(each.get("id", "")))

    def comparable(self, record: Payload) -> Any:
        def by(key: str, items: str) -> Payload:
            return {str(item.get(key)): item for item in _objects(record.get(items))}

        return pruned(
            {
                **record,
                # Consentio resolves a kind by its code, and has its own name for it.
                "product_kinds": list(by("code", "product_kinds")),
                "attributes": {k: v.get("value") for k, v in by("attribute", "attributes").items()},
                "logistics_units": by("code", "logistics_units"),
            }
        )

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        return mapping.to_values(remote.record or {}, self.context, self.settings, references)


def _objects(items: Any) -> list[Payload]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _references(reply: Payload) -> list[Payload]:
    return _objects(reply.get("references"))


def _by_code(errors: list[str], codes: list[str]) -> dict[str, str]:
    """Errors read "CODE: message", and a code may hold a colon, so the longest code wins."""
    longest_first, found = sorted(codes, key=len, reverse=True), dict[str, str]()
    for error in errors:
        if code := next((code for code in longest_first if error.startswith(f"{code}:")), None):
            found[code] = f"{found.get(code, '')} {error[len(code) + 1 :].strip()}".strip()
    return found
