"""The project: settings, URLs and the processes that wire the catalogue to the connectors."""

__version__ = "0.1.0"
