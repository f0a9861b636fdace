"""A backup goes through whatever migrations later releases add."""

import json
import sys
import tarfile
from pathlib import Path

import pytest
from django.apps import apps
from django.contrib.auth.models import Group, Permission, User
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import ArticleLabel, Label
from tests.builders import put, stored
from tests.hub.test_backup import every_row, rewritten

pytestmark = pytest.mark.django_db(transaction=True)

# None of these can be reversed. Each changes rows and the next alters their table.
LATER_MIGRATIONS = {
    "0001_notes": """
        dependencies = [("catalog", "0002_search_indexes")]
        operations = [
            migrations.CreateModel("Note", [
                ("id", models.BigAutoField(primary_key=True)),
                ("label", models.ForeignKey("catalog.Label", models.CASCADE, db_index=False)),
            ]),
            migrations.RunSQL("CREATE TABLE later_by_hand (text text)"),
        ]
    """,
    "0002_fill": """
        dependencies = [("later", "0001_notes")]
        def fill(apps, editor):
            if apps.get_model("catalog.Article").objects.filter(code=FAILS_ON).exists():
                raise ValueError("no rice")
            for label in apps.get_model("catalog.Label").objects.all():
                apps.get_model("later.Note").objects.create(label=label)
        operations = [migrations.RunPython(fill)]
    """,
    "0003_texts": """
        dependencies = [("later", "0002_fill")]
        atomic = False
        def again(apps, editor):
            for note in list(apps.get_model("later.Note").objects.all()):
                type(note).objects.create(label=note.label, text=note.label.code)
        operations = [
            migrations.AddField("Note", "text", models.TextField(default="")),
            migrations.RunPython(again),
            migrations.AddField("Note", "rank", models.IntegerField(default=1)),
        ]
    """,
}
LATER_MODELS = """
from django.db import models
class Note(models.Model):
    label = models.ForeignKey("catalog.Label", models.CASCADE, related_name="+", db_index=False)
    text = models.TextField()
    rank = models.IntegerField()
"""


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.fixture
def backup(tmp_path, settings):
    settings.MEDIA_ROOT = tmp_path / "restored"
    with tarfile.open(Path(__file__).with_name("0.1.0.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    put({"code": "LATER", "name": "Later"})
    return tmp_path / "backup.zip"


@pytest.fixture
def install_later_app(tmp_path, settings, monkeypatch):
    def install(fails_on=""):
        (folder := tmp_path / "apps/later/migrations").mkdir(parents=True)
        for package in folder, folder.parent:
            (package / "__init__.py").touch()
        (folder.parent / "models.py").write_text(LATER_MODELS)
        head = f"from django.db import migrations, models\nFAILS_ON = {fails_on!r}\n"
        for name, body in LATER_MIGRATIONS.items():
            text = f"{head}class Migration(migrations.Migration):{body}"
            (folder / f"{name}.py").write_text(text)
        monkeypatch.syspath_prepend(tmp_path / "apps")
        settings.INSTALLED_APPS = [*settings.INSTALLED_APPS, "later"]
        call_command("migrate", verbosity=0)

    yield install
    execute("DROP TABLE later_note")
    execute("DROP TABLE later_by_hand")
    MigrationRecorder(connection).migration_qs.filter(app="later").delete()
    del apps.all_models["later"]
    for name in [name for name in sys.modules if name.partition(".")[0] == "later"]:
        del sys.modules[name]


def test_later_data_migrations_run_on_the_restored_rows(backup, install_later_app):
    install_later_app()
    call_command("restore", str(backup), "--overwrite")

    labels = sorted(Label.objects.values_list("code", flat=True))
    notes = apps.get_model("later.Note").objects.values_list("text", flat=True)
    assert (len(labels), sorted(notes)) == (2, ["", "", *labels])
    assert Permission.objects.filter(codename="add_note").exists()
    assert Group.objects.get(name="curator").user_set.get().has_perm("catalog.publish_article")
    assert User.objects.create_user("ana").pk == 2
    with pytest.raises(IntegrityError):
        ArticleLabel.objects.create(article_id=1, label_id=999)


def test_a_migration_that_fails_leaves_the_hub_as_it_was(backup, install_later_app, tmp_path):
    install_later_app(fails_on="RICE")
    before, applied = every_row(), MigrationRecorder(connection).applied_migrations().keys()
    with pytest.raises(CommandError, match=r"could not be migrated.*Nothing was changed.*no rice"):
        call_command("restore", str(backup), "--overwrite")
    assert every_row() == before
    assert MigrationRecorder(connection).applied_migrations().keys() == applied
    assert not (tmp_path / "restored").exists()


def manifest_with(**values):
    return rewritten("manifest.json", lambda text: json.dumps(json.loads(text) | values))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (rewritten("tables/catalog.rate.jsonl", lambda rows: rows[:-9]), "is damaged"),
        (rewritten("tables/catalog.party.jsonl", lambda rows: rows.splitlines()[0]), "refuses"),
        (manifest_with(schema=["catalog.0999_later"]), "newer than this hub.*catalog.0999_later"),
        (manifest_with(version="12.0.0"), "newer than this hub.*version 12.0.0"),
    ],
)
def test_a_damaged_or_newer_backup_changes_nothing(backup, damage, message):
    before = every_row()
    damage(backup)
    with pytest.raises(CommandError, match=message):
        call_command("restore", str(backup), "--overwrite")
    assert every_row() == before


def test_an_operators_own_table_is_never_dropped(backup):
    execute("CREATE TABLE catalog_copy (code text)")
    try:
        with pytest.raises(CommandError, match=r'"catalog_copy" .* would be lost'):
            call_command("restore", str(backup), "--overwrite")
        assert stored("LATER") is not None
    finally:
        execute("ALTER TABLE catalog_copy RENAME TO my_copy")
    call_command("restore", str(backup), "--overwrite")
    execute("DROP TABLE my_copy")
    assert stored("LATER") is None
