"""Writing reference data, undoing it, and comparing all that a reader can see."""

from catalog.models import Changeset
from catalog.reading import document_batches
from catalog.reference.records import read_record, upsert_records
from catalog.reference.snapshot import KINDS, Ref
from catalog.writing.undo import undo
from catalog.writing.verify import verify
from tests.builders import TESTS, read_records


def everything():
    documents = [document for batch in document_batches() for document in batch]
    return {"articles": documents} | {kind: read_records(kind) for kind in KINDS}


def save(kind, *records):
    report = upsert_records(kind, records, TESTS, create_missing=True)
    assert report.errors == []
    return report


def record(kind, code, owner=""):
    return read_record(Ref(kind, code, owner or ("main" if kind == "category" else "")))


def undone(report, **options):
    """Undo a write, after a dry run that must change nothing and report the same."""
    changeset, before = Changeset.objects.get(pk=report.changeset), everything()
    preview = undo(changeset, "tests", dry_run=True, **options)
    assert everything() == before
    real = undo(changeset, "tests", **options)
    assert preview.as_json() == real.as_json() | {"changeset": None, "dry_run": True}
    assert list(verify()) == []
    return real


def there_and_back(write):
    """The write, its undo and the undo of that must each give exactly the state expected."""
    before = everything()
    report = write()
    after = everything()
    assert after != before
    back = undone(report)
    assert (back.errors, back.warnings, everything()) == ([], [], before)
    again = undone(back)
    assert (again.errors, again.warnings, everything()) == ([], [], after)
    return again


def reasons(findings):
    return [finding.reason for finding in findings]
