"""Selecting articles: the filter language and search."""
