from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "connectors.core"
    label = "connectors"
    verbose_name = "Connections"

    def ready(self) -> None:
        from catalog.querying.filters import register_field
        from catalog.reference.mentions import register_holders
        from connectors.core.readiness import FILTER_FIELD, sync_condition

        register_field(FILTER_FIELD, sync_condition)
        register_holders("connectors.core.mentions.CONNECTIONS")
