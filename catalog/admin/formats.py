"""The file formats of django-import-export's Export buttons."""

from io import BytesIO
from typing import Any

from import_export.formats import base_formats

from catalog.files.writers import write_csv, write_workbook


class Csv(base_formats.CSV):
    def export_data(self, dataset: Any, **kwargs: Any) -> bytes:
        write_csv(file := BytesIO(), dataset.headers, iter(dataset))
        return file.getvalue()


class Workbook(base_formats.XLSX):
    def export_data(self, dataset: Any, **kwargs: Any) -> bytes:
        write_workbook(file := BytesIO(), dataset.headers, iter(dataset))
        return file.getvalue()


# The hub's own writers keep any text from running as a formula; the library's cover only `=`.
FORMATS = [Csv, Workbook]
