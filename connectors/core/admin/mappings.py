"""Code mappings: edited beside the hub's own codes, or imported and exported as a file."""

from collections import Counter
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from catalog.admin.pages import AdminPage, Crumb, crumbs_to, page
from catalog.admin.wording import name_of, words
from catalog.documents import values
from catalog.models.lists import language_name
from catalog.problems import HubError
from catalog.reference.snapshot import Ref, current_reference
from connectors.core.admin.connections import connection_or_404
from connectors.core.codes import NAMED_KINDS
from connectors.core.configuring import map_code, opened
from connectors.core.context import Context
from connectors.core.models import Connection

PAGE_SIZE = 100


@page("connectors/connection/<int:pk>/codes/<slug:kind>/", "connectors_connection_codes")
class Codes(AdminPage):
    permission_required = ("connectors.change_connection", "connectors.change_codemapping")
    template_name = "admin/connectors/codes.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        self.kind = kwargs["kind"]

    @cached_property
    def connection(self) -> Connection:
        connection = connection_or_404(self.kwargs["pk"])
        if self.kind not in connection.app.connector.mapped_kinds:
            raise Http404
        return connection

    def get_title(self) -> str:
        return "Code mappings"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.connection)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        typed = dict(
            zip(request.POST.getlist("code"), request.POST.getlist("remote"), strict=False)
        )
        typed = {code.strip(): remote.strip() for code, remote in typed.items() if code.strip()}
        offered = []
        try:
            if "offer" in request.POST:
                with opened(Context(self.connection)) as connector:
                    offered = connector.remote_codes(self.kind)
                if not offered:
                    messages.info(request, "The platform offers no list of these codes.")
            else:
                with transaction.atomic():
                    for code, remote in typed.items():
                        map_code(self.connection, self.kind, code, remote)
                messages.success(request, "The mappings were saved.")
                return redirect(request.get_full_path())
        except HubError as error:
            messages.error(request, str(error))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        return self.render_to_response(self.get_context_data(typed=typed, offered=offered))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        stored = self.connection.code_mappings.filter(kind=self.kind)
        remotes = dict(stored.values_list("code", "remote_code")) | kwargs.get("typed", {})
        names = dict.fromkeys(remotes, "") | _hub_codes(self.kind)
        wanted = values.fold(self.request.GET.get("q", ""))
        rows = [
            (code, name, remotes.get(code, ""))
            for code, name in sorted(names.items(), key=lambda item: (item[1], item[0]))
            if wanted in values.fold(f"{code} {name}")
        ]
        return super().get_context_data(
            connection=self.connection,
            kinds=[(kind, words(kind)) for kind in self.connection.app.connector.mapped_kinds],
            page=Paginator(rows, PAGE_SIZE).get_page(self.request.GET.get("page")),
            offered=kwargs.get("offered"),
            kind=self.kind,
        )


def _hub_codes(kind: str) -> dict[str, str]:
    """Each code that the hub has of this kind, with its name."""
    reference = current_reference()
    if kind == "languages":
        return {code: language_name(code) for code in reference.languages}
    refs = [
        Ref(each, code, owner)
        for (each, owner), rows in reference.tables.items()
        if each == NAMED_KINDS.get(kind)
        for code in rows
    ]
    uses = Counter(ref.code for ref in refs)
    return {
        f"{ref.owner}.{ref.code}" if uses[ref.code] > 1 else ref.code: (
            f"{reference.attributes[ref.owner]}: " if ref.kind == "option" else ""
        )
        + name_of(ref, reference)
        for ref in refs
    }
