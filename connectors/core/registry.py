"""The installed platforms. Their code is loaded only when one is used."""

from typing import TYPE_CHECKING, Any

from django.apps import AppConfig, apps
from django.utils.module_loading import import_string

from catalog.problems import HubError, shown

if TYPE_CHECKING:
    from connectors.core.connector import Connector
    from connectors.core.sandbox import Sandbox


class Platform(AppConfig):
    """A connector's app. Its label is the platform's name in commands and in the database."""

    default = False
    connector_path: str
    sandbox_path: str

    def __init_subclass__(cls) -> None:
        cls.default = True

    @property
    def connector(self) -> "type[Connector[Any]]":
        found: type[Connector[Any]] = import_string(self.connector_path)
        return found

    @property
    def sandbox(self) -> "type[Sandbox]":
        found: type[Sandbox] = import_string(self.sandbox_path)
        return found


def platforms() -> dict[str, Platform]:
    return {app.label: app for app in apps.get_app_configs() if isinstance(app, Platform)}


def platform_named(name: str) -> Platform:
    known = platforms()
    if name not in known:
        raise HubError(f"There is no platform {shown(name)}. There are: {', '.join(known)}.")
    return known[name]
