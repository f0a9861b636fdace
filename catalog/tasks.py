"""The modules that declare the catalogue's jobs and duties."""

import catalog.api.jobs
import catalog.curation.jobs
import catalog.files.jobs
import catalog.long_edits
import catalog.querying.search_index
import catalog.writing.rescoring  # noqa: F401
