"""The inbox: a secret address at which a platform says which of its articles have changed."""

from django.http import Http404, HttpRequest, JsonResponse
from django.urls import path
from django.utils.crypto import constant_time_compare
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from connectors.core import wire
from connectors.core.connector import Puller
from connectors.core.models import Connection, Run
from connectors.core.runs import Order, queue_run


@csrf_exempt
@require_http_methods(["PUT", "POST"])
def inbox(request: HttpRequest, name: str, token: str) -> JsonResponse:
    connection = Connection.objects.filter(name=name).first()
    if connection is None or not constant_time_compare(token, connection.inbox_token):
        raise Http404
    connector = connection.app.connector
    if not issubclass(connector, Puller) or not connector.takes_notices:
        raise Http404
    try:
        notice = connector.parse_notice(wire.loads(request.body))
    except ValueError as error:
        return JsonResponse({"errors": [str(error)]}, status=400)
    run = queue_run(connection, Order(Run.Kind.PULL, notice=notice), actor=connection.platform)
    return JsonResponse({"run": run.pk})


urlpatterns = [path("inbox/<slug:name>/<str:token>/", inbox, name="connection-inbox")]
