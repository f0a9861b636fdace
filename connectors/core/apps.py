from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "connectors.core"
    label = "connectors"
    verbose_name = "Connections"
