"""The hub's settings, in a data folder of the test run's own."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="hub-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ.update(HUB_DATA_DIR=_folder, HUB_LANGUAGE="en", HUB_CURRENCY="EUR")
os.environ["CELERY_BROKER_URL"] = "memory://"

from hub.settings import *  # noqa: E402, F403
from hub.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, not memory: threads and live servers must meet the same locking as in real use.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_folder, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

# Django's test client logs in without a request, which the lock-out needs.
AXES_ENABLED = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
