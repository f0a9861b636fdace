"""The import wizard: upload, map, preview, import. Each step is a job, so the page can be left."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from catalog import jobs
from catalog.admin.files.forms import MappingForm, ReadingForm, UploadForm
from catalog.admin.pages import AdminPage, Crumb, list_crumb, number_in, page, url_of
from catalog.files.jobs import enqueue_import, enqueue_inspection
from catalog.files.options import ImportOptions
from catalog.models import Article, Job
from catalog.rights import Rights

# A file this small is dealt with while the person waits, rather than by a worker.
QUICK_BYTES = 100_000
_REFERENCE_PERMISSIONS = {
    "categories": ["catalog.add_category", "catalog.change_category"],
    "attributes": ["catalog.add_attribute", "catalog.change_attribute"],
}


class Step(AdminPage):
    title = "Import"

    def has_permission(self) -> bool:
        return Rights.of(self.request.user).can_edit

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    @property
    def actor(self) -> str:
        return self.request.user.get_username()

    def own_job(self, pk: object, kind: str) -> Job:
        return get_object_or_404(Job, pk=number_in(pk), kind=kind, actor=self.actor)

    def file_is_gone(self, job: Job) -> bool:
        gone = not (job.input and job.input.storage.exists(job.input.name))
        if gone:
            messages.error(self.request, "That upload is no longer kept. Upload the file again.")
        return gone

    def inspect(self, file: Any, options: ImportOptions, name: str) -> HttpResponse:
        job = _hurried(enqueue_inspection(file, options, self.actor, name))
        return redirect("admin:catalog_article_import_columns", job.pk)

    def start(self, earlier: Job, options: ImportOptions, **wizard: Any) -> Job:
        rights = Rights.of(self.request.user)
        name = earlier.arguments["name"]
        return enqueue_import(
            earlier.input.name or "", options, self.actor, name=name, rights=rights, wizard=wizard
        )


def _hurried(job: Job) -> Job:
    if job.input.size <= QUICK_BYTES:
        jobs.run(job.pk)
    return job


class Upload(Step):
    template_name = "admin/catalog/files/upload.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request, form=UploadForm(label_suffix=""))

    def post(self, request: HttpRequest) -> HttpResponse:
        form = UploadForm(request.POST, request.FILES, label_suffix="")
        if not form.is_valid():
            return super().get(request, form=form)
        file = form.cleaned_data["import_file"]
        return self.inspect(file, ImportOptions(), file.name)


@page("catalog/article/import/<int:pk>/", "catalog_article_import_columns")
class Columns(Step):
    template_name = "admin/catalog/files/columns.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        job = self.own_job(kwargs["pk"], "inspect")
        if self.file_is_gone(job):
            return redirect("admin:catalog_article_import")
        found, step = job.result or {}, request.POST.get("step")
        asked = ImportOptions.from_json(job.arguments["options"])
        reading = ReadingForm(request.POST if step == "read" else None, asked, found)
        if reading.is_valid():
            return self.inspect(job.input.name, reading.options(), job.arguments["name"])
        mapping = None
        if "what" in found:
            if not request.user.has_perms(_REFERENCE_PERMISSIONS.get(found["what"], [])):
                raise PermissionDenied
            data = request.POST if step == "preview" else None
            mapping = MappingForm(data, found, self._options(found), request.user)
            if mapping.is_valid():
                options = replace(mapping.options(), dry_run=True, save_profile=None)
                profile = mapping.cleaned_data.get("save_profile")
                preview = self.start(job, options, inspection=job.pk, save_profile=profile)
                return redirect(url_of(_hurried(preview)))
        return super().get(request, job=job, found=found, reading=reading, mapping=mapping)

    post = get

    def _options(self, found: dict[str, Any]) -> ImportOptions:
        """Those of the file's profile, or of the preview that the person has come back from."""
        if "preview" not in self.request.GET:
            return ImportOptions.from_json(found["options"])
        preview = self.own_job(self.request.GET["preview"], "import")
        if preview.arguments.get("wizard", {}).get("inspection") != self.kwargs["pk"]:
            raise PermissionDenied
        options = ImportOptions.from_json(preview.arguments["options"])
        return replace(options, save_profile=preview.arguments["wizard"]["save_profile"])


class Confirm(Step):
    http_method_names = ["post"]

    def post(self, request: HttpRequest) -> HttpResponse:
        preview = self.own_job(request.POST.get("preview"), "import")
        wizard = preview.arguments.get("wizard", {})
        if preview.result is None or "inspection" not in wizard:
            raise PermissionDenied
        if self.file_is_gone(preview):
            return redirect("admin:catalog_article_import")
        # A second click leads to the import that the first one started.
        job = Job.objects.filter(kind="import", arguments__wizard__preview=preview.pk).first()
        if job is None or job.status in (Job.Status.FAILED, Job.Status.CANCELLED):
            options = replace(
                ImportOptions.from_json(preview.arguments["options"]),
                dry_run=False,
                confirm=preview.result.get("deactivated", 0),
                save_profile=wizard["save_profile"] or None,
            )
            job = _hurried(self.start(preview, options, preview=preview.pk))
        return redirect(url_of(job))
