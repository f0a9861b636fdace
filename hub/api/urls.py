from django.urls import include, path, re_path

from catalog.api.views import NoSuchRoute
from hub.api.schema import DocsView, SchemaView
from hub.api.syncing import SyncView

app_name = "api"

urlpatterns = [
    path("", include("catalog.api.urls")),
    path("webhooks/", include("connectors.webhooks.api")),
    path("connections/<slug:name>/sync/", SyncView.as_view()),
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    re_path("", NoSuchRoute.as_view()),
]
