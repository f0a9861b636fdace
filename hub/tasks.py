"""The modules that declare the project's own jobs."""

import hub.operations.pruning
import hub.totals  # noqa: F401
