from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("connectors", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="connection",
            name="pulled_basis",
            field=models.CharField(blank=True, editable=False, max_length=64),
        ),
        migrations.AddField(
            model_name="connection",
            name="pushed_revision",
            field=models.PositiveBigIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="connection",
            name="refused_ids",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.AddField(
            model_name="link",
            name="doubted",
            field=models.TextField(
                blank=True, help_text="Payloads before `wanted` that may have arrived, one a line."
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="proposed",
            field=models.TextField(
                blank=True,
                help_text="What the platform holds, where the pull of it waits for review.",
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="unsent_text",
            field=models.TextField(blank=True),
        ),
        migrations.AlterField(
            model_name="link",
            name="state",
            field=models.CharField(
                choices=[
                    ("synced", "In sync"),
                    ("waiting", "Waiting"),
                    ("pending", "Queued on the platform"),
                    ("blocked", "Blocked"),
                    ("failed", "Failed"),
                    ("withdrawn", "Withdrawn"),
                    ("pulled", "Only pulled"),
                ],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="link",
            index=models.Index(
                condition=models.Q(("unsent_text", ""), _negated=True),
                fields=["connection"],
                name="links_with_unsent",
            ),
        ),
    ]
