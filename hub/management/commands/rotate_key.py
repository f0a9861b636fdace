from typing import Any

from catalog.management.base import HubCommand
from hub.operations.keys import keys_come_from_the_environment, rotate_key


class Command(HubCommand):
    help = "Encrypt the stored secrets with a new key."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"{rotate_key():,} secrets are now encrypted with the new key.")
        if keys_come_from_the_environment():
            self.stdout.write("Every key but the first can now leave HUB_ENCRYPTION_KEYS.")
