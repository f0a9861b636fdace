from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class HubConfig(AppConfig):
    name = "hub"

    def ready(self) -> None:
        post_migrate.connect(_grant_roles, sender=self)


def _grant_roles(using: str, **kwargs: Any) -> None:
    from hub.roles import grant_roles

    grant_roles(using)
