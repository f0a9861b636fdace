"""Import and Export for articles: the wizard, the export page and the saved profiles."""

from catalog.admin.files import profiles

__all__ = ["profiles"]
