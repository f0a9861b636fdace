"""The shape of a log line."""

import logging
import re

from django.apps import apps

# The address of a connection's inbox is a secret, and Django logs a failed request's address.
_INBOX_TOKEN = re.compile(r"(/inbox/[^/]+/)[^/\s]+")


class Formatter(logging.Formatter):
    """Whatever is logged while a worker runs a job names that job."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        time = self.formatTime(record, "%Y-%m-%d %H:%M:%S")
        # A title or a platform's reply must neither forge a line nor steer the terminal.
        text = "".join(each if each.isprintable() else " " for each in _job() + record.message)
        text = _INBOX_TOKEN.sub(r"\1…", text.strip())
        return f"{time} {record.levelname:<7} {text}"


def _job() -> str:
    if not apps.ready:
        return ""
    # Logging is set up before the models can be imported.
    from catalog.jobs.running import current_job

    job = current_job.get()
    return f"Job {job.pk} ({job.title}): " if job else ""
