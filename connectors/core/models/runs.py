from django.db import models
from django.utils import timezone

from catalog.documents.values import CODE_LENGTH
from catalog.models import Job
from catalog.problems import Problem
from connectors.core.models.connections import Connection
from connectors.core.models.links import as_problems


class Run(models.Model):
    """One push, pull or check. Its job holds its progress, its status and its report."""

    class Kind(models.TextChoices):
        PUSH = "push"
        PULL = "pull"
        CHECK = "check"
        FOLLOW_UP = "follow_up", "Follow-up"
        ACTION = "action"

    connection = models.ForeignKey(Connection, models.CASCADE, related_name="runs")
    job = models.OneToOneField(Job, models.CASCADE, related_name="run")
    kind = models.CharField(max_length=10, choices=Kind)
    dry_run = models.BooleanField("preview", default=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.job}"

    @property
    def summary(self) -> str:
        report = self.job.result
        if report is None:
            return self.job.error[:160] or self.job.get_status_display()
        counts = (
            f"{count:,} {name}"
            for name, count in report.items()
            if type(count) is int and count and name not in ("run", "changeset")
        )
        return report.get("message") or ", ".join(counts) or "Nothing to do"


class RunItem(models.Model):
    """What a run did with one article. Articles that it left alone have none."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="items")
    code = models.CharField(max_length=CODE_LENGTH)
    result = models.CharField(max_length=16)
    problems_text = models.TextField(blank=True)
    before = models.TextField(blank=True, help_text="In a preview or a check: JSON as it is.")
    after = models.TextField(blank=True, help_text="In a preview or a check: JSON as it would be.")

    class Meta:
        ordering = ["id"]
        verbose_name = "result"

    def __str__(self) -> str:
        return f"{self.code}: {self.result}"

    @property
    def problems(self) -> list[Problem]:
        return as_problems(self.problems_text)


class Exchange(models.Model):
    """A request and its reply, without secrets, kept for `HUB_EXCHANGE_DAYS`."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="exchanges")
    at = models.DateTimeField(default=timezone.now, db_index=True)
    method = models.CharField(max_length=8)
    url = models.TextField("URL")
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    request = models.TextField(blank=True)
    reply = models.TextField(blank=True)
    milliseconds = models.PositiveIntegerField()

    class Meta:
        ordering = ["id"]
        verbose_name = "request"

    def __str__(self) -> str:
        return f"{self.method} {self.url}"
