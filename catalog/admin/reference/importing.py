"""Import on a list of reference data: upload a file, read its preview, and confirm it."""

from io import BytesIO
from typing import IO, Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from import_export.tmp_storages import TempFolderStorage

from catalog.admin.access import origin_for
from catalog.admin.pages import AdminPage, Crumb, list_crumb
from catalog.admin.reference.changes import shown_changes
from catalog.admin.reports import report_context
from catalog.files.importing import opened
from catalog.files.options import ImportOptions
from catalog.files.reference.headers import column_for
from catalog.files.reference.kinds import read_list_of
from catalog.files.reference.writing import write_records
from catalog.files.report import ImportReport
from catalog.problems import HubError
from catalog.reference.history import RecordChange
from catalog.reference.snapshot import KINDS, OWNERS, Ref
from catalog.writing import Outcome, Source

SHOWN_CHANGES = 200


class UploadForm(forms.Form):
    import_file = forms.FileField(label="File")


class ConfirmForm(forms.Form):
    upload = forms.CharField(widget=forms.HiddenInput)


class Step(AdminPage):
    template_name = "admin/catalog/reference/import.html"
    title = "Import"
    kind = ""

    def get_permission_required(self) -> list[str]:
        name = KINDS[self.kind]._meta.model_name
        return [f"catalog.add_{name}", f"catalog.change_{name}"]

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(KINDS[self.kind])]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        opts = KINDS[self.kind]._meta
        return super().get_context_data(**{"form": UploadForm(), "opts": opts, **kwargs})

    @property
    def salt(self) -> str:
        """Only the person who uploaded a file can confirm it, and only for this list."""
        return f"import {self.kind} {self.request.user.pk}"

    def write(self, file: IO[bytes], name: str, *, dry_run: bool) -> ImportReport:
        """One bad row stops the whole file. Raises HubError."""
        options = ImportOptions(profile="", on_error="file", create_missing=False, dry_run=dry_run)
        self.outcomes: list[Outcome] = []
        with opened(file, options, name) as incoming:
            incoming.format_headers = (lambda header: bool(column_for(header, self.kind)),)
            records = read_list_of(incoming, self.kind)
            origin = origin_for(self.request, name, Source.IMPORT)
            written = write_records(records, options, origin, self.outcomes.extend)
            return ImportReport.of(written, incoming.notes)

    def show(self, report: ImportReport, **context: Any) -> HttpResponse:
        owner = OWNERS.get(self.kind, "")
        # These outcomes hold records in the place of documents.
        outcomes: list[Any] = [each for each in self.outcomes if each.is_change]
        changes = [
            RecordChange(
                Ref(self.kind, each.code, each.after.get(owner, "")), each.before, each.after
            )
            for each in outcomes
        ]
        context |= report_context(report.as_json()) | {"of_records": True}
        records = shown_changes(changes[:SHOWN_CHANGES])
        return self.get(self.request, **context, records=records, record_count=len(changes))


class Upload(Step):
    def post(self, request: HttpRequest) -> HttpResponse:
        form = UploadForm(request.POST, request.FILES)
        if not form.is_valid():
            return self.get(request, form=form)
        file = form.cleaned_data["import_file"]
        try:
            report = self.write(file, file.name, dry_run=True)
        except HubError as error:
            return self.get(request, error=str(error))
        if report.failed:
            return self.show(report)
        file.seek(0)
        kept = TempFolderStorage()
        kept.save(file.read())
        upload = signing.dumps([kept.name, file.name], salt=self.salt)
        return self.show(report, confirm_form=ConfirmForm(initial={"upload": upload}))


class Confirm(Step):
    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            stored, name = signing.loads(request.POST.get("upload", ""), salt=self.salt)
            kept = TempFolderStorage(name=stored, read_mode="rb")
            content = kept.read()
            kept.remove()
        except (signing.BadSignature, OSError):
            return self.get(request, error="That upload is no longer kept. Upload the file again.")
        try:
            report = self.write(BytesIO(content), name, dry_run=False)
        except HubError as error:
            return self.get(request, error=str(error))
        if report.failed:
            return self.show(report)
        done = f"Imported: {report.created:,} added, {report.updated:,} changed."
        undo = f" To take it back, undo changeset {report.changeset}." if report.changeset else ""
        messages.success(request, done + undo)
        return redirect(self.get_crumbs()[0][1])
