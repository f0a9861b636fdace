from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import quote

from django.utils import timezone

from catalog.documents.schema import MAIN_TREE, Values
from catalog.problems import Problem
from catalog.reference.snapshot import Ref, Reference, current_reference
from catalog.writing.references import References
from connectors.consentio import mapping
from connectors.consentio.keys import OWN_CODE
from connectors.consentio.kinds import Kinds
from connectors.consentio.record import objects, postable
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
from connectors.core.context import Context
from connectors.core.failures import Temporary
from connectors.core.http import Client, Login
from connectors.core.wire import Payload

_LANGUAGES = ("en", "es", "fr", "de", "it", "pt", "nl")
_BEGINNING = datetime(2000, 1, 1, tzinfo=UTC)
_CLOCK_DIFFERENCE = timedelta(minutes=10)


class Consentio(Pusher[ConsentioSettings], Puller[ConsentioSettings]):
    settings_class = ConsentioSettings
    account_settings = ("base_url", "workspace_id")
    mapped_kinds = ("categories", "attributes", "options", "units", "box_types")
    batch_size = 500
    version = 2

    def __init__(self, context: Context, settings: ConsentioSettings) -> None:
        super().__init__(context, settings)
        self._indexes: list[Kinds] = []

    @classmethod
    def unmapped_code(cls, kind: str, code: str, settings: Mapping[str, Any]) -> str:
        data, tree = current_reference(), settings.get("category_tree", MAIN_TREE)
        category = data.get(data.renamed(Ref("category", code, tree)))
        return str(category.metadata.get(OWN_CODE, code)) if category else code

    def client(self) -> Client:
        settings = self.settings
        root = f"{settings.base_url.rstrip('/')}/v2/partner/{quote(settings.workspace_id, safe='')}"
        login = Login(f"{root}/login", json={"api_key": settings.api_key.get_secret_value()})
        return self.context.client(root, login, per_minute=settings.requests_per_minute)

    def test(self) -> None:
        self.http.log_in()

    def map(self, subject: Subject) -> Payload:
        kinds = self._kinds(self.context.reference)
        return mapping.to_reference(subject, self.context, self.settings, kinds)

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
            record = postable(each)
            yield Remote(record["code"], record, str(each.get("id", "")))

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        kinds, record = self._kinds(references.data), remote.record or {}
        return mapping.to_values(
            record, remote.subject, self.context, self.settings, kinds, references, warnings
        )

    def _kinds(self, data: Reference) -> Kinds:
        """A pull works with two sets of reference data: the stored, and that with its additions."""
        for kinds in self._indexes:
            if kinds.data is data and kinds.codes is self.context.codes:
                return kinds
        self._indexes = [Kinds(self.context, self.settings, data), *self._indexes[:1]]
        return self._indexes[0]


def _references(reply: Payload) -> list[Payload]:
    return objects(reply.get("references"))


def _by_code(errors: list[str], codes: list[str]) -> dict[str, str]:
    """Errors read "CODE: message", and a code may hold a colon, so the longest code wins."""
    longest_first, found = sorted(codes, key=len, reverse=True), dict[str, str]()
    for error in errors:
        if code := next((code for code in longest_first if error.startswith(f"{code}:")), None):
            found[code] = f"{found.get(code, '')} {error[len(code) + 1 :].strip()}".strip()
    return found
