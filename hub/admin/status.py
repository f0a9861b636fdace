"""The status page: the workers, the scheduler, the backlog and the failures."""

from typing import Any

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, page
from hub import __version__
from hub.operations.status import current_status, recent_failures

_FAILURES_SHOWN = 20

add_to_menu(
    MenuEntry("Activity", "Status", "monitor_heart", "admin:status", "catalog.view_job", 90)
)


@page("status/", "status")
class StatusPage(AdminPage):
    title = "Status"
    permission_required = "catalog.view_job"
    template_name = "admin/hub/status.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        failures = recent_failures().only("title", "error", "finished_at")[:_FAILURES_SHOWN]
        return super().get_context_data(
            status=current_status(), failures=failures, version=__version__, **kwargs
        )
