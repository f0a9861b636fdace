import uuid

from django.db import models
from django.utils import timezone


def job_file_name(job: "Job", name: str) -> str:
    return f"jobs/{uuid.uuid4().hex}/{name[-120:]}"


class Job(models.Model):
    """Background work. This row owns its state; Celery only wakes a worker to look at it."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    OPEN = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(max_length=32)
    title = models.CharField(max_length=256)
    actor = models.CharField(max_length=256, blank=True)
    arguments = models.JSONField(default=dict, blank=True)
    input = models.FileField(upload_to=job_file_name, max_length=256, blank=True)
    lock = models.CharField(
        max_length=128, blank=True, help_text="Jobs that share a lock run one at a time."
    )
    foreground = models.BooleanField(
        default=False, help_text="Run by the command that made it, never by a worker."
    )

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    stage = models.CharField(max_length=64, blank=True)
    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(null=True, blank=True)
    result = models.JSONField(null=True, blank=True)
    output = models.FileField(upload_to=job_file_name, max_length=256, blank=True)
    error = models.TextField(blank=True)
    cancel_requested = models.BooleanField(default=False)

    attempts = models.PositiveIntegerField(default=0)
    worker = models.CharField(max_length=300, blank=True, help_text="Its host and process id.")
    lease_until = models.DateTimeField(null=True, blank=True)
    woken_at = models.DateTimeField(null=True, blank=True)
    due_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "due_at"], name="jobs_by_status")]
        constraints = [
            models.UniqueConstraint(
                fields=["lock"],
                condition=models.Q(status="running") & ~models.Q(lock=""),
                name="one_running_job_a_lock",
            )
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN


class Process(models.Model):
    """A worker or a scheduler, for as long as it keeps saying that it is alive."""

    SCHEDULER = "scheduler"

    name = models.CharField(max_length=300, help_text="Its host and process id.")
    role = models.CharField(max_length=16, help_text="The scheduler, or the queue that it works.")
    seen_at = models.DateTimeField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint("name", "role", name="one_row_a_process_and_role")]

    def __str__(self) -> str:
        return f"{self.role} on {self.name}"
