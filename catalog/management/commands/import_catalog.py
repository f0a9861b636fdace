import os
import re
import shutil
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from dataclasses import fields
from pathlib import Path
from typing import Any

from catalog.files.importing import import_file
from catalog.files.options import CHOICES, ImportOptions
from catalog.management.base import HubCommand
from catalog.management.terminal import progress_bar
from catalog.problems import HubError
from catalog.writing import Origin, Source

# A tier's `[min=10]` holds an equals sign that does not separate the two sides.
_OUTSIDE_BRACKETS = r"=(?![^\[\]]*\])"


def _column_and_target(text: str) -> tuple[str, str]:
    if not (parts := re.fullmatch(rf"(.+){_OUTSIDE_BRACKETS}(.+)", text, re.DOTALL)):
        raise ArgumentTypeError(f"write {text!r} as COLUMN=TARGET")
    return parts[1].strip(), parts[2].strip()


def _target_and_value(text: str) -> tuple[str, str]:
    if not (parts := re.fullmatch(r"((?:[^=\[]|\[[^\]]*\])+)=(.*)", text, re.DOTALL)):
        raise ArgumentTypeError(f"write {text!r} as TARGET=VALUE")
    return parts[1].strip(), parts[2]


class Command(HubCommand):
    help = "Import a CSV, XLSX, XLS, ODS, JSON or JSON Lines file, or another system's export."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", help="It may be in a zip or gzip archive; - reads standard input.")
        add(
            "--map",
            dest="mapping",
            action="append",
            default=[],
            type=_column_and_target,
            metavar="COLUMN=TARGET",
            help="Read this column. Then only mapped columns are read.",
        )
        add(
            "--set",
            dest="constants",
            action="append",
            default=[],
            type=_target_and_value,
            metavar="TARGET=VALUE",
            help="A constant for every row.",
        )
        add("--profile", metavar="NAME", help="Read the file as this saved profile says.")
        add(
            "--no-profile",
            dest="profile",
            action="store_const",
            const="",
            help="Use no profile, even if the headers are those of one.",
        )
        add("--save-profile", metavar="NAME", help="Keep the mapping and options for next time.")
        add("--what", choices=CHOICES["what"], help="What the rows are. Default: articles.")
        add("--mode", choices=CHOICES["mode"], help="Default: merge.")
        add("--new", choices=CHOICES["new"], help="What to do with new articles. Default: add.")
        add("--on-error", choices=CHOICES["on_error"], help="What a bad value costs. Default: row.")
        add(
            "--no-create-missing",
            dest="create_missing",
            action="store_false",
            default=None,
            help="Refuse unknown categories, attributes, price lists, suppliers and labels.",
        )
        add("--encoding", help="Such as windows-1250, where the file does not show it.")
        add("--decimal", type=_decimal_mark, help="The decimal mark: point or comma.")
        add("--date-order", type=str.lower, choices=CHOICES["date_order"])
        add("--sheet", help="Its name, or its place from 1.")
        add(
            "--header-row",
            type=int,
            metavar="N",
            help="Where the header is not found by itself. With 0, the columns are Column A, B, ….",
        )
        add(
            "--replace",
            dest="replacements",
            action="append",
            default=[],
            nargs=3,
            metavar=("COLUMN", "OLD", "NEW"),
            help="Read NEW where a cell of COLUMN is OLD.",
        )
        add(
            "--match-on",
            choices=CHOICES["match_on"],
            help="What finds a row's article. Default: code.",
        )
        add("--needs-review", action=BooleanOptionalAction, help="Changes wait as proposals.")
        add(
            "--deactivate-missing",
            metavar="SUPPLIER",
            help="This is the supplier's full list: deactivate its other articles.",
        )
        add("--confirm", type=int, metavar="N", help="How many the preview said that would be.")
        add(
            "--change-supplier",
            action="store_true",
            help="Let rows pass articles from one supplier to another.",
        )
        add("--refused", type=Path, metavar="FILE", help="Write the refused rows, with reasons.")
        self.add_report_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        options, refused = _options(given), given["refused"]
        file = sys.stdin.buffer if given["file"] == "-" else given["file"]
        name = "standard input" if given["file"] == "-" else _readable_name(given["file"])
        if refused and (refused.is_dir() or not os.access(refused.parent, os.W_OK)):
            raise HubError(f"{refused} cannot be written. Choose another place for refused rows.")
        with progress_bar("Reading") as show, tempfile.TemporaryFile() as rows:
            report = import_file(
                file,
                options,
                Origin(Source.IMPORT, self.actor, name),
                name=name,
                progress=lambda done, total, stage: show(stage, done, total),
                refused=rows if refused else None,
                refused_format=refused.suffix.lower().lstrip(".") if refused else "",
            )
            notes = report.lines()
            if report.refused_format:
                rows.seek(0)
                with refused.open("wb") as copy:
                    shutil.copyfileobj(rows, copy)
                notes.append(f"The refused rows are in {refused}.")
        self.report(report.as_json(), as_json=given["json"], notes=notes)


def _readable_name(path: str) -> str:
    """A file from an old archive may be named in another encoding."""
    return os.fsencode(Path(path).name).decode(errors="replace")


def _options(given: dict[str, Any]) -> ImportOptions:
    replacements: dict[str, dict[str, str]] = {}
    for column, old, new in given["replacements"]:
        replacements.setdefault(column, {})[old] = new
    given = {**given, "constants": dict(given["constants"]), "replacements": replacements}
    return ImportOptions(**{field.name: given[field.name] for field in fields(ImportOptions)})


def _decimal_mark(text: str) -> str:
    return {"point": ".", "dot": ".", "comma": ","}.get(text.lower(), text)
