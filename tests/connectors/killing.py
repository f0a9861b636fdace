"""A run that dies at a chosen point, as with `kill -9`: nothing after it reaches the database."""

from contextlib import suppress

from django.db import connection
from django.utils import timezone

from catalog import jobs
from catalog.models import Job


class Killed(BaseException):
    pass


def killed(run, is_due):
    """Kill `run` at the first write for whose SQL `is_due`. True if it came to that."""
    dead = []

    def execute(carry_out, sql, *rest):
        is_write = sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE"))
        if is_write and (dead or is_due(sql)):
            dead.append(sql)
            raise Killed
        return carry_out(sql, *rest)

    with connection.execute_wrapper(execute), suppress(Killed):
        run()
    connection.needs_rollback = False  # Only the test's own transaction is still open.
    return bool(dead)


def take_up_again():
    """As the sweep does with a job whose lease has run out."""
    for job in Job.objects.filter(status=Job.Status.RUNNING):
        Job.objects.filter(pk=job.pk).update(status=Job.Status.QUEUED, due_at=timezone.now())
        jobs.run(job.pk)


def give_up():
    Job.objects.filter(status__in=Job.OPEN).update(status=Job.Status.FAILED)
