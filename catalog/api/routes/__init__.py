"""The catalogue's routes, one file a subject."""
