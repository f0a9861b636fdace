"""python -m tests.benchmarks.stock DATABASE create|resource|bulk|plain|read [CSV]"""

import json
import sys

import django
from django.conf import settings
from django.core.management import call_command
from django.test import Client

from tests.benchmarks.pages import read_every_page

database, way, *files = sys.argv[1:]
settings.configure(
    ALLOWED_HOSTS=["localhost"],
    DATABASES={
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": database,
            "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000"},
        }
    },
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "tests.benchmarks.stock"],
    ROOT_URLCONF="tests.benchmarks.stock.ways",
    SECRET_KEY="benchmark",
)
django.setup()

from tests.benchmarks.stock import ways  # noqa: E402

if way == "create":
    call_command("migrate", run_syncdb=True, verbosity=0)
elif way == "read":
    print(json.dumps(read_every_page(Client(SERVER_NAME="localhost"), "/products/")))
else:
    with open(files[0], newline="") as file:
        if way == "plain":
            ways.load_plainly(file)
        else:
            ways.load_with(
                ways.BulkProductResource if way == "bulk" else ways.ProductResource, file
            )
    print(ways.Value.objects.count() // len(ways.ATTRIBUTES))
