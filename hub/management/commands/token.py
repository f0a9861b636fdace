from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from catalog.management.base import HubCommand
from catalog.models import Party
from catalog.problems import HubError, shown
from hub.models import Token

MAX_DAYS = 36_500


class Command(HubCommand):
    help = "Print a new API token, or revoke the tokens of a name."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="Who uses it. History shows this name.")
        parser.add_argument("--scope", choices=Token.Scope.values, default=Token.Scope.READ)
        parser.add_argument("--supplier", metavar="CODE", help="Only this supplier's articles.")
        parser.add_argument("--buyer", metavar="CODE", help="Only this buyer's prices.")
        parser.add_argument(
            "--needs-review", action="store_true", help="Its changes wait for a curator."
        )
        parser.add_argument("--days", type=int, help="Let it expire after this many days.")
        parser.add_argument("--revoke", action="store_true", help="Revoke instead of creating.")

    def handle(self, *args: Any, name: str, days: int | None, **options: Any) -> None:
        if options["revoke"]:
            self._revoke(name)
            return
        if days is not None and not 0 < days <= MAX_DAYS:
            raise HubError(f"--days must be from 1 to {MAX_DAYS:,}.")
        if not name.strip() or not name.isprintable():
            raise HubError(f"{shown(name)} is not a name. Give one such as erp.")
        try:
            _, secret = Token.issue(
                name=name,
                scope=options["scope"],
                supplier=_party(options["supplier"], "supplier"),
                buyer=_party(options["buyer"], "buyer"),
                needs_review=options["needs_review"],
                expires_at=timezone.now() + timedelta(days=days) if days else None,
            )
        except ValidationError as error:
            raise HubError(" ".join(error.messages)) from None
        self.stdout.write(secret)

    def _revoke(self, name: str) -> None:
        count = Token.objects.filter(name=name, revoked_at=None).update(revoked_at=timezone.now())
        if not count:
            raise HubError(f"There is no token named {shown(name)} to revoke.")
        self.stdout.write(f"Tokens revoked: {count}.")


def _party(code: str | None, role: str) -> Party | None:
    if code is None:
        return None
    try:
        return Party.objects.get(code=code)
    except Party.DoesNotExist:
        raise HubError(f"There is no {role} with the code {shown(code)}. Add it first.") from None
