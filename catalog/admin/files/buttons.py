"""django-import-export's Import and Export for articles.

Its buttons, addresses and permission hooks lead to the hub's own steps. Its resources would load
a whole file into memory and save row by row inside the request; these run as jobs, streamed,
through the write path.
"""

from typing import Any

from django.http import HttpRequest
from import_export.admin import ImportExportMixin

from catalog.admin.extensions import ListAction, add_action
from catalog.admin.files.exports import Export
from catalog.admin.files.wizard import Confirm, Upload
from catalog.rights import Rights

add_action(ListAction("Export", "download", "admin:catalog_article_export"))


class ArticleFiles(ImportExportMixin):
    import_export_change_list_template = "admin/catalog/files/list.html"

    def has_import_permission(self, request: HttpRequest) -> bool:
        return Rights.of(request.user).can_edit

    def has_export_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("catalog.view_article")

    def import_action(self, request: HttpRequest) -> Any:
        return Upload.as_view()(request)

    def process_import(self, request: HttpRequest) -> Any:
        return Confirm.as_view()(request)

    def export_action(self, request: HttpRequest) -> Any:
        return Export.as_view()(request)
