"""The modules that declare the project's own jobs."""

import hub.operations.pruning  # noqa: F401
