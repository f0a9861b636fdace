import json

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from catalog.files.exporting import ExportOptions
from catalog.files.jobs import enqueue_export, enqueue_import
from catalog.files.options import ImportOptions
from catalog.models import Changeset, Job
from tests.builders import put, run_queued_jobs, stored
from tests.catalog.files.making import csv_rows, prices


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("Item;Text;a=b;Note\nA;Oil;1,800;\nB;Tea;soon;\n")
    return path


MAP = [
    "--map",
    "Item=code",
    "--map",
    "Text=name",
    "--map",
    "a=b=rates.default[min=6].price",
    "--decimal",
    "comma",
]


def test_refused_rows_give_status_3_and_the_json_report(file, capsys):
    with pytest.raises(SystemExit) as leaving:
        call_command("import_catalog", file, *MAP, "--json", "--refused", file.with_name("no.csv"))
    report = json.loads(capsys.readouterr().out)
    assert (leaving.value.code, report["created"], report["failed"]) == (3, 1, 1)
    assert (report["changeset"], report["unread_columns"]) == (Changeset.objects.get().pk, ["Note"])
    assert {key: report["errors"][0][key] for key in ("row", "code", "field")} == {
        "row": 3,
        "code": "B",
        "field": "rates.default[min=6].price",
    }
    assert csv_rows(file.with_name("no.csv").read_bytes())[1][1:] == ["B", "Tea", "soon", ""]


def test_the_terminal_shows_what_was_read_and_what_would_change(file, capsys):
    put({"code": "A", "name": "Old oil"})
    call_command(
        "import_catalog",
        file,
        *MAP[:4],
        "--set",
        "brand=a=b",
        "--replace",
        "Text",
        "tea",
        "Chai",
        "--dry-run",
    )
    assert capsys.readouterr().out.splitlines() == [
        "Read as CSV, encoding utf-8, separator semicolon, header row 1.",
        "Mapped: Item → code, Text → name.",
        "Not read: a=b, Note.",
        "Changes:",
        '  A: name.en "Old oil" → "Oil"; brand (empty) → "a=b"',
        "Dry run, nothing was written: 1 created, 1 updated, 0 unchanged, 0 failed.",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["import_catalog", "missing.csv"], "missing.csv cannot be read: No such file"),
        (["import_catalog", "."], "cannot be read: Is a directory"),
        (["import_catalog", "list.csv", "--map", "Item"], "COLUMN=TARGET"),
        (["import_catalog", "list.csv", "--encoding", "klingon"], "is not an encoding"),
        (["import_catalog", "list.csv", "--decimal", ";"], "is no choice for decimal"),
        (["import_catalog", "list.csv", "--refused", "nowhere/no.csv"], "cannot be written"),
        (["export_catalog", "out.pdf"], "is not a format that can be written"),
        (["export_catalog", "-"], "Give --format"),
        (["export_catalog", "nowhere/out.csv"], "cannot be written"),
        (["export_catalog", "out.csv", "--filter", "{"], "not valid JSON"),
        (["export_catalog", "out.csv", "--filter", '{"colour": 1}'], "colour"),
        (["export_catalog", "out.csv", "--template", "toys"], "There is no category"),
    ],
)
def test_what_cannot_run_says_why(file, monkeypatch, arguments, message):
    monkeypatch.chdir(file.parent)
    with pytest.raises(CommandError, match=message):
        call_command(*arguments)


def test_an_export_to_standard_output_is_only_the_data(capfd):
    put({"code": "A", "name": "Öl"})
    call_command("export_catalog", "-", "--format", "csv")
    assert capfd.readouterr().out == "code,name,status\r\nA,Öl,active\r\n"


def test_a_preview_and_then_an_import_run_as_jobs_on_one_upload():
    upload = ContentFile(b"code,name,price\nA,Oil,1\nB,Tea,free\n", name="list.csv")
    preview = enqueue_import(upload, ImportOptions(dry_run=True), "ana")
    run_queued_jobs()
    assert (Job.objects.get().result["created"], stored("A")) == (1, None)
    job = enqueue_import(preview.input.name, ImportOptions(), "ana")
    run_queued_jobs()
    job.refresh_from_db()
    assert (prices(), job.changeset.actor, job.result["failed"]) == ({"A": "1"}, "ana", 1)
    with job.output.open() as refused:
        assert csv_rows(refused.read())[1][1] == "B"


def test_an_export_runs_as_a_job():
    put({"code": "A", "name": "Oil"})
    job = enqueue_export(ExportOptions(columns=["name"]), "ana")
    run_queued_jobs()
    job.refresh_from_db()
    with job.output.open() as file:
        assert (job.result, csv_rows(file.read())) == (
            {"rows": 1},
            [["code", "name"], ["A", "Oil"]],
        )
