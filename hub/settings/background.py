"""Celery. It only wakes workers, so it keeps no results and may lose a message."""

from hub.settings.base import HUB_DATA_DIR
from hub.settings.environment import env, url

HUB_CELERY_APP = "hub.celery.app"
HUB_QUEUE_PREFIX = env.str("HUB_QUEUE_PREFIX", "")

_SCHEMES = ("filesystem", "redis", "rediss", "amqp", "amqps", "pyamqp", "sentinel", "memory")
CELERY_BROKER_URL = url("CELERY_BROKER_URL", _SCHEMES, "redis://host:6379/0")
# A busy worker must not hoard wake-ups that an idle one could act on.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
if not CELERY_BROKER_URL or CELERY_BROKER_URL.startswith("filesystem:"):
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "hub.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(HUB_DATA_DIR / "queue"),
        "data_folder_out": str(HUB_DATA_DIR / "queue"),
        "polling_interval": 0.2,
    }
    # With this transport a limit costs a pause of two seconds each time that it is reached.
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0

CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
