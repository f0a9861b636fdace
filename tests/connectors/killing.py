"""A run that dies at a chosen point, as with `kill -9`: nothing after it reaches the database."""

from contextlib import suppress
from unittest.mock import patch

from django.db import connection
from django.utils import timezone

from catalog import jobs
from catalog.models import Job
from catalog.writing import sql


class Killed(BaseException):
    pass


def killed(run, is_due):
    """Kill `run` at the first write for whose SQL `is_due`. True if it came to that."""
    dead, insert = [], sql.insert

    def meet(statement):
        is_write = statement.lstrip().startswith(("INSERT", "UPDATE", "DELETE"))
        if is_write and (dead or is_due(statement)):
            dead.append(statement)
            raise Killed

    def execute(carry_out, statement, *rest):
        meet(statement)
        return carry_out(statement, *rest)

    def copy(model, columns, rows):
        # Django's wrapper does not see PostgreSQL's COPY.
        if rows and connection.vendor == "postgresql":
            meet(f"INSERT INTO {model._meta.db_table}")
        insert(model, columns, rows)

    with connection.execute_wrapper(execute), patch.object(sql, "insert", copy), suppress(Killed):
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
