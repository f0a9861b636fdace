"""Bulk edits, quality findings, merges and review."""

from catalog.admin.curation import bulk_edit, merge, quality, review

__all__ = ["bulk_edit", "merge", "quality", "review"]
