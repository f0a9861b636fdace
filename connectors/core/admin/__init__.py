"""The admin's pages for connections, their runs and their code mappings."""

from connectors.core.admin import articles, connections, mapping_files, mappings, runs

__all__ = ["articles", "connections", "mapping_files", "mappings", "runs"]
