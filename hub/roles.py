"""The roles that every hub has. A person may hold several."""

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

_REFERENCE = (
    "attribute attributegroup attributeoption category categorytree requirement "
    "label language party season warehouse"
)
_ALL = "view add change delete"

# Each line grants some actions on some models of one app.
Grant = tuple[str, str, str]

_READ: list[Grant] = [
    ("catalog", "view", f"article rate pricelist {_REFERENCE}"),
    ("catalog", "view", "changeset proposal job savedfilter importprofile"),
    ("connectors", "view", "connection link run runitem"),
]
_KEEP_FILTERS: list[Grant] = [("catalog", _ALL, "savedfilter importprofile")]
_PUBLISH: list[Grant] = [("catalog", "publish", "article"), ("catalog", "change", "changeset")]
_PRICES: list[Grant] = [("catalog", "change", "rate"), ("catalog", _ALL, "pricelist")]

ROLES: dict[str, list[Grant]] = {
    "viewer": _READ,
    "contributor": [
        *_READ,
        ("catalog", "add change", "article"),
        ("catalog", "add", "savedfilter"),
    ],
    "curator": [
        *_READ,
        *_KEEP_FILTERS,
        *_PUBLISH,
        *_PRICES,
        ("catalog", _ALL, f"article {_REFERENCE}"),
        ("catalog", "change", "proposal job"),
    ],
    "pricing": [*_READ, *_KEEP_FILTERS, *_PUBLISH, *_PRICES],
    "integrator": [
        *_READ,
        *_KEEP_FILTERS,
        ("catalog", "change", "job"),
        ("connectors", _ALL, "*"),
        ("webhooks", _ALL, "*"),
        ("hub", _ALL, "token"),
    ],
}


def grant_roles(using: str) -> None:
    """Run after each migration. It only adds, so what an operator has added to a role stays."""
    # Each app's permissions are made when its own turn comes, which may be after the hub's.
    for config in apps.get_app_configs():
        create_permissions(config, verbosity=0, using=using)
    permissions = list(Permission.objects.using(using).select_related("content_type"))
    for name, grants in ROLES.items():
        group = Group.objects.using(using).get_or_create(name=name)[0]
        group.permissions.add(*(each for each in permissions if _is_granted(each, grants)))


def _is_granted(permission: Permission, grants: list[Grant]) -> bool:
    action, _, model = permission.codename.partition("_")
    return any(
        app == permission.content_type.app_label
        and action in actions.split()
        and (models == "*" or model in models.split())
        for app, actions, models in grants
    )
