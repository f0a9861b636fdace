"""The article list and the article page."""

from catalog.admin.articles import history, model_admin, variants

__all__ = ["history", "model_admin", "variants"]
