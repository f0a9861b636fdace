from argparse import ArgumentParser
from typing import Any

from catalog.management.base import HubCommand
from catalog.problems import HubError, shown
from catalog.writing import Origin, Source
from catalog.writing.renaming import rename_article, rename_category


class Command(HubCommand):
    help = "Give an article or a category another code, as one changeset."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=("article", "category"))
        parser.add_argument("old", metavar="OLD", help="The code that it has now.")
        parser.add_argument("new", metavar="NEW")
        parser.add_argument(
            "--tree", help="A category's tree. The default is main, or the only one that has OLD."
        )
        self.add_report_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        kind, old, new, tree = (options[name] for name in ("kind", "old", "new", "tree"))
        origin, dry_run = Origin(Source.ADMIN, self.actor), options["dry_run"]
        if kind == "category":
            report = rename_category(old, new, origin, tree=tree, dry_run=dry_run)
        elif tree:
            raise HubError("Only a category has a tree. Leave out --tree.")
        else:
            report = rename_article(old, new, origin, dry_run=dry_run)
        verb = "is not" if report.failed else "would be" if dry_run else "has been"
        note = f"The {kind} {shown(old)} {verb} renamed to {shown(new)}."
        self.report(report.as_json(), as_json=options["json"], notes=[note])
