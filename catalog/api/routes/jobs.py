"""Following and cancelling background work."""

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import jobs
from catalog.api.errors import ApiError
from catalog.api.openapi import operation, ref
from catalog.api.shapes import JobState, Queued
from catalog.api.views import HubView
from catalog.models import Job


def queued(request: Request, job: Job) -> Response:
    address = request.build_absolute_uri(reverse("api:job", args=[job.pk]))
    return Response(Queued(job=job.pk, status_url=address), 202, headers={"Location": address})


@extend_schema(tags=["jobs"])
class JobView(HubView):
    @operation("read_a_job", replies={200: ref(JobState)})
    def get(self, request: Request, id: int) -> Response:
        """Its progress, and at last its report."""
        return _state(self._job(id, own=self.access.is_bound))

    @operation("cancel_a_job", replies={200: ref(JobState)})
    def delete(self, request: Request, id: int) -> Response:
        """A running job stops after its current batch. What it has written stays."""
        job = self._job(id, own=not self.access.is_trusted)
        jobs.cancel(job)
        job.refresh_from_db()
        return _state(job)

    def _job(self, pk: int, *, own: bool) -> Job:
        job = Job.objects.filter(pk=pk).first()
        if job is None or (own and job.actor != self.access.actor):
            raise ApiError.of(404, "not_found", f"There is no job {pk}.")
        return job


def _state(job: Job) -> Response:
    return Response({name: getattr(job, name) for name in JobState.__annotations__})
