"""The demo's login and API token. They are kept in the data folder, to be shown on every run."""

import secrets
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import User

from hub import datadir
from hub.models import Token, digest_of

USERNAME = "demo"


class Access(NamedTuple):
    password: str
    """Empty if the visitor has chosen another."""
    token: str


def demo_access() -> Access:
    file = settings.HUB_DATA_DIR / "demo-access"
    password, secret = datadir.read_lines(file) or ("", "")
    user = User.objects.filter(username=USERNAME).first()
    if user is None:
        password = "-".join(secrets.token_hex(2) for _ in range(4))
        user = User.objects.create_superuser(USERNAME, password=password)
    token = Token.objects.filter(digest=digest_of(secret)).first()
    if token is None or token.state != "valid":
        _, secret = Token.issue(name=USERNAME, scope=Token.Scope.WRITE)
    datadir.write_lines(file, [password, secret])
    return Access(password if user.check_password(password) else "", secret)
