import json
import sys
from argparse import ArgumentParser
from typing import Any

from catalog.files.report import change_lines
from catalog.management.base import SOME_FAILED, HubCommand
from catalog.management.terminal import finding_line, progress_bar
from catalog.problems import HubError
from connectors.core.configuring import connection_named
from connectors.core.engine import checking
from connectors.core.runs import Order, run_now

_DRIFT_SHOWN = 30


class Command(HubCommand):
    help = "Push to a connection, pull from it, or check what the platform holds."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        kind = parser.add_mutually_exclusive_group()
        for name, text in (
            ("push", "Send what has changed. The default, where the platform can be written."),
            ("pull", "Bring in what the platform holds."),
            ("check", "Report what is missing, different or unknown on the platform."),
        ):
            kind.add_argument(f"--{name}", dest="kind", action="store_const", const=name, help=text)
        for name, text in (
            ("--repair", "Check, and then mend what is missing or different."),
            ("--retry", "Send again what the platform has refused."),
            ("--full", "Look at every article, not only at what has changed."),
            ("--confirm-withdrawals", "Go on although many articles will be withdrawn."),
        ):
            parser.add_argument(name, action="store_true", help=text)
        parser.add_argument(
            "--wait",
            type=float,
            default=120,
            metavar="SECONDS",
            help="How long to wait for what the platform has queued (default: 120).",
        )
        self.add_report_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["repair"] and options["kind"] not in (None, "check"):
            raise HubError(f"--repair goes with --check, not with --{options['kind']}.")
        order = Order(
            "check" if options["repair"] else options["kind"] or "",
            wait_seconds=options["wait"],
            **{
                name: options[name]
                for name in ("dry_run", "full", "retry", "repair", "confirm_withdrawals")
            },
        )
        connection = connection_named(options["name"])
        with progress_bar(f"Syncing {connection}") as listener:
            report = run_now(connection, order, actor=self.actor, listener=listener)
        if "matching" in report:
            self._report_drift(report, as_json=options["json"])
        else:
            notes = [f"Found: {_counts(report['repaired'])}."] if "repaired" in report else []
            notes += change_lines(report.get("changes", []))
            self.report(report, as_json=options["json"], notes=notes)

    def _report_drift(self, report: dict[str, Any], *, as_json: bool) -> None:
        findings = [*report["errors"], *report["warnings"]]
        lines = [finding_line(finding) for finding in findings[:_DRIFT_SHOWN]]
        if len(findings) > _DRIFT_SHOWN:
            lines.append(f"… and {len(findings) - _DRIFT_SHOWN:,} more; --json lists them.")
        lines.append(f"{_counts(report)}.")
        drifted = report["missing"] or report["different"]
        if drifted:
            lines.append("To mend that, run the same command with --repair.")
        self.stdout.write(json.dumps(report) if as_json else "\n".join(lines))
        if drifted:
            sys.exit(SOME_FAILED)


def _counts(report: dict[str, Any]) -> str:
    return ", ".join(f"{report[name]:,} {name}" for name in checking.COUNTS)
