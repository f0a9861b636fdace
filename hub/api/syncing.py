"""Starting a connection's run."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.errors import ApiError
from catalog.api.openapi import operation, ref
from catalog.api.queries import flag
from catalog.api.routes.jobs import queued
from catalog.api.shapes import Queued
from catalog.api.views import HubView
from catalog.problems import shown
from connectors.core.models import Connection
from connectors.core.runs import Order, queue_run


class SyncQuery(serializers.Serializer):
    kind = serializers.ChoiceField(
        ["push", "pull", "check"],
        required=False,
        help_text="By default, push where the platform can be written.",
    )
    dry_run = flag("Only report what would happen.")
    full = flag("Look at every article, not only at what has changed.")


@extend_schema(tags=["jobs"])
class SyncView(HubView):
    @operation("start_a_sync", query=SyncQuery, replies={202: ref(Queued)}, errors=(413, 415))
    def post(self, request: Request, name: str) -> Response:
        """The job's result is the run's report."""
        self.require_trust("start a sync")
        # Ignoring a dry_run in the body would start a real run.
        if request.data:
            raise ApiError.of(400, "invalid", "Give the options in the address, and no body.")
        connection = Connection.objects.filter(name=name).first()
        if connection is None:
            raise ApiError.of(404, "not_found", f"There is no connection {shown(name)}.")
        run = queue_run(connection, Order(**self.query), actor=self.access.actor)
        return queued(request, run.job)
