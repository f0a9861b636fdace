"""gunicorn's settings: `gunicorn --config python:hub.serving.gunicorn`. Its own options win."""

import os

wsgi_app = "hub.wsgi:application"
worker_class = "gthread"
workers = int(os.environ.get("WEB_CONCURRENCY", 2))
threads = 8
control_socket_disable = True


def on_starting(server: object) -> None:
    from django.db import connections

    import hub.wsgi  # noqa: F401
    from catalog.management.database import ensure_database

    ensure_database()
    # The workers are forked from this process, and must not share its connection.
    connections.close_all()
