"""A write's report, or any job's result, made ready for `admin/parts/report.html`."""

from collections.abc import Mapping
from typing import Any

from catalog.admin.wording import field_name, path_of, words
from catalog.files.options import REFERENCE
from catalog.reference.snapshot import current_reference

SHOWN_FINDINGS = 200
_NOT_COUNTS = ("changeset", "run", "unlisted_findings")
# PostgreSQL does not keep the order of a stored result's keys. Other counts follow these.
_FIRST = ("created", "updated", "removed", "withdrawn", "unchanged", "blocked", "failed")
_PLANNED = {
    "created": "New",
    "updated": "To change",
    "removed": "To remove",
    "withdrawn": "To withdraw",
    "failed": "Refused",
}


def report_context(result: Mapping[str, Any]) -> dict[str, Any]:
    reference = current_reference()
    planned = _PLANNED if result.get("dry_run") else {}
    counts = [
        (planned.get(key) or words(key), value, "bad" if key in ("failed", "blocked") else "")
        for key in (*_FIRST, *sorted(result.keys() - {*_FIRST, *_NOT_COUNTS}))
        if type(value := result.get(key)) is int and value
    ]
    findings = []
    for kind, tone in ("errors", "bad"), ("warnings", "warn"):
        if found := result.get(kind):
            rows = [
                {**row, "name": field_name(path_of(row["field"]), reference)}
                if row.get("field")
                else row
                for row in found[:SHOWN_FINDINGS]
            ]
            findings.append({"title": words(kind), "tone": tone, "rows": rows, "count": len(found)})
    of_records = result.get("what") in REFERENCE
    return {"result": result, "counts": counts, "findings": findings, "of_records": of_records}
