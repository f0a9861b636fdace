"""The hub's settings, in a data folder of the test run's own."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="hub-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("HUB_") and name != "HUB_SAMPLES"]:
    del os.environ[_name]
os.environ.update(HUB_DATA_DIR=_folder, CELERY_BROKER_URL="memory://", EMAIL_URL="")

from hub.settings import *  # noqa: E402, F403
from hub.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, not memory: threads and live servers must meet the same locking as in real use.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_folder, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["OPTIONS"]["options"] += " -c synchronous_commit=off"
    # A live server's threads would keep the test database from being dropped.
    DATABASES["default"]["CONN_MAX_AGE"] = 0

# Django's test client logs in without a request, which the lock-out needs.
AXES_ENABLED = False
# The first is quick. The second reads what a real process has stored.
PASSWORD_HASHERS = [
    "django.contrib.auth.hashers.MD5PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
