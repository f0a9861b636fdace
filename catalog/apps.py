from django.apps import AppConfig
from django.db.backends.signals import connection_created

from catalog import write_turns


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = "Catalogue"

    def ready(self) -> None:
        connection_created.connect(write_turns.install)
