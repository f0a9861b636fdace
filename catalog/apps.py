from django.apps import AppConfig
from django.db.backends.signals import connection_created

from catalog import write_turns


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = "Catalogue"

    def ready(self) -> None:
        from catalog.reference.mentions import register_holders

        connection_created.connect(write_turns.install)
        register_holders(
            "catalog.querying.mentions.SAVED_FILTERS",
            "catalog.files.mentions.PROFILES",
            "catalog.curation.mentions.PROPOSALS",
            "catalog.curation.mentions.DISMISSALS",
        )
