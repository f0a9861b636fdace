"""People with the hub's roles."""

from django.contrib.auth.models import Group, User
from django.test import Client


def person(role, name=None):
    """A member of staff with this role. `admin` is a superuser, and `nobody` has no role."""
    user, _ = User.objects.get_or_create(
        username=name or role, is_staff=True, is_superuser=role == "admin"
    )
    if role not in ("admin", "nobody"):
        user.groups.add(Group.objects.get(name=role))
    return user


def logged_in(role, name=None):
    client = Client()
    client.force_login(person(role, name))
    return client
