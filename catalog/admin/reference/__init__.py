"""The admin of the reference data."""

from catalog.admin.reference import attributes, categories, lists

__all__ = ["attributes", "categories", "lists"]
