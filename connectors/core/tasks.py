"""The modules that declare the connectors' jobs and duties."""

import connectors.core.runs
import connectors.core.scheduling  # noqa: F401
