"""One Django app a platform, on the shared engine in `connectors.core`."""
