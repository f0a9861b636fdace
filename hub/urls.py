from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from hub.operations.metrics import metrics

admin.autodiscover()

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("hub.api.urls")),
    path("metrics", metrics, name="metrics"),
    path("", include("connectors.core.urls")),
]
