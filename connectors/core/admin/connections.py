"""The list of connections, a connection's page, its settings and its buttons."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import reverse

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, list_crumb, page, page_context, url_of
from catalog.admin.records import RecordAdmin
from catalog.admin.specs import described, url_with_filter
from catalog.models import Job
from catalog.problems import HubError
from catalog.reference.snapshot import current_reference
from connectors.core.admin.forms import ActionForm, ConnectionForm
from connectors.core.admin.standing import standings
from connectors.core.configuring import resume, try_login
from connectors.core.connector import Puller, directions
from connectors.core.engine.guard import is_stopped
from connectors.core.models import Connection, Link, Run
from connectors.core.readiness import states_of
from connectors.core.registry import platforms
from connectors.core.runs import Order, queue_run

CHANGE = "connectors.change_connection"
Kind = Run.Kind
ORDERS = {
    "push": Order(Kind.PUSH),
    "preview_push": Order(Kind.PUSH, dry_run=True),
    "pull": Order(Kind.PULL),
    "preview_pull": Order(Kind.PULL, dry_run=True),
    "check": Order(Kind.CHECK),
    "repair": Order(Kind.CHECK, repair=True),
    "retry": Order(Kind.PUSH, retry=True),
    "confirm_push": Order(Kind.PUSH, confirm_withdrawals=True),
    "confirm_pull": Order(Kind.PULL, confirm_withdrawals=True),
}

add_to_menu(
    MenuEntry(
        "Platforms",
        "Connections",
        "cable",
        "admin:connectors_connection_changelist",
        "connectors.view_connection",
        order=10,
    )
)


@admin.register(Connection)
class ConnectionAdmin(RecordAdmin):
    page_template = "admin/connectors/connection.html"
    search_fields = ["name"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("connectors.delete_connection")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        context = {"standings": standings(), "platforms": platforms()}
        context |= page_context(request, "Connections")
        return TemplateResponse(request, "admin/connectors/connections.html", context)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # Django would list every link and run, and ask for the right to delete each kind.
        working = Job.objects.filter(
            lock__in=[each.lock for each in objs], status=Job.Status.RUNNING
        )
        notes = [
            f"{each}, with its runs and mappings. The platform keeps what it has." for each in objs
        ]
        return notes, {"connections": len(notes)}, set(), [str(job) for job in working]

    def page_context(self, request: HttpRequest, connection: Connection) -> dict[str, Any]:
        if connection.platform not in platforms():
            raise Http404("This connection's platform is not installed.")
        connector = connection.app.connector
        runs = list(connection.runs.select_related("job")[:10])
        context = {
            "connection": connection,
            "standing": standings(connection.pk)[0],
            "ways": directions(connector),
            "runs": runs,
            "selection": described(connection.filter, current_reference()),
            "selection_url": url_with_filter(connection.filter),
            "can_retry": Link.State.FAILED in states_of(connection),
            "actions": connector.actions,
            "mapped_kinds": connector.mapped_kinds,
        }
        if is_stopped(connection):
            stopped = connection.runs.filter(job__error=connection.trouble).first()
            context["confirm"] = (
                "confirm_pull" if stopped and stopped.kind == Kind.PULL else "confirm_push"
            )
        if (
            issubclass(connector, Puller)
            and connector.takes_notices
            and request.user.has_perm(CHANGE)
        ):
            context["has_inbox"] = True
        return context


@page("connectors/new/<slug:platform>/", "connectors_connection_new")
class NewConnection(AdminPage):
    permission_required = "connectors.add_connection"
    template_name = "admin/connectors/settings.html"

    def connection(self) -> Connection:
        if self.kwargs["platform"] not in platforms():
            raise Http404
        return Connection(platform=self.kwargs["platform"])

    def get_title(self) -> str:
        return f"Connect to {self.connection().app.verbose_name}"

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Connection)]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(
            self.get_context_data(form=ConnectionForm(self.connection()))
        )

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = ConnectionForm(self.connection(), request.POST)
        try:
            if form.is_valid():
                connection = form.save()
                messages.success(request, f"The connection {connection} was saved.")
                return redirect(url_of(connection))
        except HubError as error:
            form.add_error(None, str(error))
        return self.render_to_response(self.get_context_data(form=form))


@page("connectors/connection/<int:pk>/settings/", "connectors_connection_settings")
class ConnectionSettings(NewConnection):
    permission_required = CHANGE

    def connection(self) -> Connection:
        return connection_or_404(self.kwargs["pk"])

    def get_title(self) -> str:
        return "Settings"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.connection())


@page("connectors/connection/<int:pk>/order/", "connectors_connection_order")
class GiveOrder(AdminPage):
    permission_required = CHANGE
    http_method_names = ["post"]

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        connection, name = connection_or_404(pk), request.POST.get("order", "")
        try:
            if name == "test":
                try_login(connection)
                messages.success(request, "The login works.")
            elif name == "resume":
                resume(connection)
            elif name == "inbox":
                path = reverse("connection-inbox", args=[connection.name, connection.inbox_token])
                messages.info(
                    request,
                    f"Give the platform this address alone: {request.build_absolute_uri(path)}",
                )
            elif name in ORDERS:
                run = queue_run(connection, ORDERS[name], actor=request.user.get_username())
                return redirect(url_of(run))
            else:
                raise Http404
        except HubError as error:
            messages.error(request, str(error))
        return redirect(url_of(connection))


@page("connectors/connection/<int:pk>/actions/<slug:action>/", "connectors_connection_action")
class PlatformAction(AdminPage):
    permission_required = CHANGE
    template_name = "admin/connectors/action.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        connection = connection_or_404(self.kwargs["pk"])
        action = connection.app.connector.actions.get(self.kwargs["action"])
        if action is None:
            raise Http404
        context = page_context(self.request, action.label, crumbs_to(connection))
        return {**context, "connection": connection, "action": action, **kwargs}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=ActionForm()))

    def post(self, request: HttpRequest, pk: int, action: str) -> HttpResponse:
        form = ActionForm(request.POST)
        context = self.get_context_data(form=form)
        if not form.is_valid():
            return self.render_to_response(context)
        lines = [line.strip() for line in form.cleaned_data["arguments"].splitlines()]
        order = Order(
            Kind.ACTION, action=action, arguments=list(filter(None, lines)), wait_seconds=600
        )
        return redirect(
            url_of(queue_run(context["connection"], order, actor=request.user.get_username()))
        )


def connection_or_404(pk: int) -> Connection:
    return get_object_or_404(Connection, pk=pk, platform__in=platforms())
