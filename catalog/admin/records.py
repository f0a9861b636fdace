"""The admin of rows that record what happened: listed and shown, but never edited."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from unfold.admin import ModelAdmin

from catalog.admin.pages import list_crumb, page_context


class RecordAdmin(ModelAdmin):
    page_template: str
    """It extends `admin/page.html`, and takes the place of the form."""

    list_per_page = 50
    show_full_result_count = False

    def page_context(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        raise NotImplementedError

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        if not (listing.query or listing.has_active_filters):
            # Unfold offers to show all wherever it does not know the full count.
            listing.full_result_count = listing.result_count
        return listing

    def change_view(self, request: HttpRequest, object_id: str, *args: Any) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (row := self.get_object(request, object_id)) is None:
            raise Http404
        context = page_context(request, str(row), [list_crumb(self.model)])
        return TemplateResponse(
            request, self.page_template, context | self.page_context(request, row)
        )

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
