"""The project: settings, URLs and the processes that wire the catalogue to the connectors."""
