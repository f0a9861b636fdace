"""Settings come from the environment. With none set, everything works."""

from hub.settings.admin import *  # noqa: F403
from hub.settings.api import *  # noqa: F403
from hub.settings.background import *  # noqa: F403
from hub.settings.base import *  # noqa: F403
from hub.settings.connectors import *  # noqa: F403
from hub.settings.logs import *  # noqa: F403
from hub.settings.security import *  # noqa: F403
