"""Curation as background jobs."""
