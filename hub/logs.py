"""The shape of a log line."""

import logging

from django.apps import apps


class Formatter(logging.Formatter):
    """Whatever is logged while a worker runs a job names that job."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        time = self.formatTime(record, "%Y-%m-%d %H:%M:%S")
        # A title or a platform's reply must neither forge a line nor steer the terminal.
        text = "".join(each if each.isprintable() else " " for each in _job() + record.message)
        return f"{time} {record.levelname:<7} {text.strip()}"


def _job() -> str:
    if not apps.ready:
        return ""
    # Logging is set up before the models can be imported.
    from catalog.jobs.running import current_job

    job = current_job.get()
    return f"Job {job.pk} ({job.title}): " if job else ""
