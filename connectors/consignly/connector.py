from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from urllib.parse import quote

from catalog.documents.schema import Document, Values
from catalog.problems import Problem, shown
from catalog.reading import batched
from catalog.writing.references import References
from connectors.consignly import mapping
from connectors.consignly.audit import Probe
from connectors.consignly.identities import Identities
from connectors.consignly.packs import Packs
from connectors.consignly.settings import ConsignlySettings
from connectors.core.connector import Puller, Remote
from connectors.core.context import Context
from connectors.core.failures import Misconfigured, Temporary
from connectors.core.http import Client, Login

_PAGE_SIZE = 500
_CONVERSIONS_A_REQUEST = 100


class Consignly(Puller[ConsignlySettings]):
    settings_class = ConsignlySettings
    account_settings = ("base_url", "partner_id")
    mapped_kinds = ("units", "groups")
    version = 2

    def __init__(self, context: Context, settings: ConsignlySettings) -> None:
        super().__init__(context, settings)
        self._warnings: dict[str, list[Problem]] = {}

    def client(self) -> Client:
        settings = self.settings
        form = {
            "grant_type": "client_credentials",
            "client_id": settings.client_id,
            "client_secret": settings.client_secret.get_secret_value(),
            **({"scope": settings.scope} if settings.scope else {}),
        }
        login = Login(settings.token_url, form=form)
        return self.context.client(
            settings.base_url, login, per_minute=settings.requests_per_minute
        )

    @property
    def _products(self) -> str:
        return f"v1/partners/{quote(self.settings.partner_id, safe='')}/products"

    def test(self) -> None:
        own = self.http.json("GET", "v1/identity").get("partnerId")
        if own and str(own).lower() != self.settings.partner_id.lower():
            raise Misconfigured(
                f"These credentials belong to the partner {shown(own)}, and Consignly would give "
                "that partner's products. Change partner_id or the credentials."
            )
        self.http.json("GET", self._products, params={"PageSize": 1})

    def read_all(self) -> Iterator[Remote]:
        # Listed by id, because a filter that is ignored gives every product twice.
        codes: dict[str, str] = {}
        for status in mapping.STATUSES:
            codes |= self._listed(status)
        identities = Identities(codes, self.context)
        self._warnings = identities.warnings
        for done, (product_id, code) in enumerate(identities.codes.items()):
            self.context.progress(done, len(identities.codes))
            path = f"{self._products}/{quote(product_id, safe='')}"
            reply = self.http.request("GET", path, accept=(400, 404), expect=dict)
            # Without details the mapping refuses this product, and the others go on.
            details = reply.json() if reply.status < 300 else {}
            yield Remote(code or details.get("code", ""), {"id": product_id, **details}, product_id)

    def _listed(self, status: int) -> dict[str, str]:
        """Each product's code, by its id."""
        found: dict[str, str] = {}
        params = {self.settings.status_parameter: status, "PageSize": _PAGE_SIZE}
        for index in count(1):
            page = self.http.json("GET", self._products, params={**params, "PageIndex": index})
            rows, total, before = page.get("products") or [], page.get("total"), len(found)
            if not isinstance(rows, list) or not isinstance(total, int):
                raise Temporary("Consignly's reply is not a page of products.")
            for row in rows:
                if isinstance(row, dict) and row.get("id"):
                    found[str(row["id"])] = str(row.get("code") or "").strip()
            if len(found) >= total:
                break
            if len(found) == before:
                raise Temporary(f"Consignly counts {total:,} products, but listed {before:,}.")
        return found

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        warnings += self._warnings.get(remote.remote_id, ())
        product = remote.record or {}
        return mapping.to_values(product, remote.subject, self.context, self.settings, warnings)

    def audit(self, pairs: list[tuple[Document, Remote]]) -> Iterator[tuple[str, Problem]]:
        for batch in batched(self._probes(pairs), _CONVERSIONS_A_REQUEST):
            body = {"conversions": [probe.question for _, probe in batch]}
            # A POST, but only a calculation, so it is safe to repeat.
            reply = self.http.json("POST", f"{self._products}/convert-units", json=body)
            results = [each for each in reply.get("results") or () if isinstance(each, dict)]
            named = {each.get(key): each for key in ("code", "id") for each in results}
            for remote, probe in batch:
                result = named.get(remote.remote_id) or named.get(remote.code, {})
                yield from ((remote.code, problem) for problem in probe.differences(result))

    def _probes(self, pairs: list[tuple[Document, Remote]]) -> Iterator[tuple[Remote, Probe]]:
        for article, remote in pairs:
            # The check itself reports a record that cannot be read.
            with suppress(AttributeError, TypeError):
                product = remote.record or {}
                packs = Packs(product, {}, article, self.context.codes)
                probe = Probe(article, remote.remote_id, packs.now)
                if probe.sizes and not mapping.stocked_pack(product, article):
                    yield remote, probe
