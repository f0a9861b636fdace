import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from catalog.files.exporting import FORMATS, ExportOptions, export_file
from catalog.files.options import ARTICLES, CHOICES
from catalog.management.base import HubCommand
from catalog.management.terminal import progress_bar
from catalog.problems import HubError


class Command(HubCommand):
    help = "Export the catalogue as CSV, XLSX or JSON Lines."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", help="Its extension gives the format; - writes to standard output.")
        add("--format", choices=FORMATS)
        add("--what", choices=CHOICES["what"], default=ARTICLES)
        add("--filter", metavar="JSON", help='Which articles, such as {"status": "active"}.')
        add(
            "--column",
            action="append",
            default=[],
            metavar="TARGET",
            help="Export only these columns; repeats. A section, such as rates, gives all its own.",
        )
        add(
            "--template",
            default="",
            metavar="CATEGORY",
            help="Write only the columns that this category asks for, for a supplier to fill in.",
        )

    def handle(self, *args: Any, **given: Any) -> None:
        to_terminal = given["file"] == "-"
        if to_terminal and not given["format"]:
            raise HubError("Give --format to write to standard output.")
        options = ExportOptions(
            format=given["format"] or Path(given["file"]).suffix.lower().lstrip("."),
            what=given["what"],
            filter=_filter(given["filter"]),
            columns=given["column"],
            template=given["template"],
            byte_order_mark=not to_terminal,
        )
        with progress_bar("Exporting") as show:
            rows = export_file(
                sys.stdout.buffer if to_terminal else given["file"],
                options,
                progress=lambda done, total, stage: show(stage, done, total),
            )
        if not to_terminal:
            self.stdout.write(
                f"{rows:,} {'row' if rows == 1 else 'rows'} written to {given['file']}."
            )


def _filter(text: str | None) -> Any:
    try:
        return json.loads(text, parse_float=str) if text else None
    except (ValueError, RecursionError) as error:
        raise HubError(f"The filter is not valid JSON: {error}.") from None
