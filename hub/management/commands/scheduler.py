from contextlib import suppress
from typing import Any

from catalog.management.base import HubCommand
from hub.serving import background, children


class Command(HubCommand):
    help = "Run the scheduler, which queues what is due and recovers abandoned jobs. Run one."

    def handle(self, *args: Any, **options: Any) -> None:
        children.end_with_parent()
        children.interrupt_on_termination()
        with suppress(KeyboardInterrupt):
            background.schedule()
