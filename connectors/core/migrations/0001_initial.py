import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import connectors.core.models.connections
import connectors.core.secrets


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("catalog", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Connection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.SlugField(max_length=64, unique=True)),
                ("platform", models.CharField(max_length=32)),
                ("settings", models.JSONField(blank=True, default=dict)),
                ("sealed_secrets", connectors.core.secrets.SealedField(blank=True, editable=False)),
                (
                    "sealed_inbox_token",
                    connectors.core.secrets.SealedField(blank=True, editable=False),
                ),
                (
                    "filter",
                    models.JSONField(
                        blank=True, default=dict, help_text="Empty means all articles."
                    ),
                ),
                (
                    "language",
                    models.CharField(blank=True, help_text="Empty means the hub's.", max_length=8),
                ),
                (
                    "schedule",
                    models.CharField(
                        default="manual",
                        help_text="manual, automatic (each edit within seconds), or an interval: 15m, 6h, 1d.",
                        max_length=16,
                        validators=[connectors.core.models.connections.validate_schedule],
                    ),
                ),
                (
                    "pull_schedule",
                    models.CharField(
                        default="manual",
                        help_text="How often to pull as well as push: manual, or an interval.",
                        max_length=16,
                        validators=[connectors.core.models.connections.validate_schedule],
                    ),
                ),
                ("pull_rules", models.JSONField(blank=True, default=dict)),
                (
                    "needs_review",
                    models.BooleanField(
                        default=False,
                        help_text="They wait as proposals.",
                        verbose_name="pulled changes need review",
                    ),
                ),
                (
                    "withdrawal_limit",
                    models.PositiveSmallIntegerField(
                        default=30,
                        help_text="A run that would withdraw a larger share of the articles stops and asks.",
                        verbose_name="withdrawal limit (%)",
                    ),
                ),
                (
                    "notify",
                    models.EmailField(
                        blank=True,
                        help_text="Told when the connection starts to fail.",
                        max_length=254,
                    ),
                ),
                ("planned_revision", models.PositiveBigIntegerField(editable=False, null=True)),
                ("planned_basis", models.CharField(blank=True, editable=False, max_length=64)),
                ("planned_day", models.DateField(editable=False, null=True)),
                ("has_pushed", models.BooleanField(default=False, editable=False)),
                ("standing", models.JSONField(default=dict, editable=False)),
                ("pulled_until", models.DateTimeField(editable=False, null=True)),
                ("memory", models.JSONField(default=dict, editable=False)),
                ("paused", models.BooleanField(default=False, editable=False)),
                ("trouble", models.TextField(blank=True, editable=False)),
                ("failures", models.PositiveIntegerField(default=0, editable=False)),
                ("retry_at", models.DateTimeField(editable=False, null=True)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("withdrawal_limit__lte", 100)),
                        name="withdrawal_limit_is_a_percentage",
                        violation_error_message="The withdrawal limit is a percentage, at most 100.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("push", "Push"),
                            ("pull", "Pull"),
                            ("check", "Check"),
                            ("follow_up", "Follow-up"),
                            ("action", "Action"),
                        ],
                        max_length=10,
                    ),
                ),
                ("dry_run", models.BooleanField(default=False, verbose_name="preview")),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="connectors.connection",
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="run",
                        to="catalog.job",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Exchange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("method", models.CharField(max_length=8)),
                ("url", models.TextField(verbose_name="URL")),
                ("status", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("request", models.TextField(blank=True)),
                ("reply", models.TextField(blank=True)),
                ("milliseconds", models.PositiveIntegerField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="exchanges",
                        to="connectors.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "request",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RunItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=256)),
                ("result", models.CharField(max_length=16)),
                ("problems_text", models.TextField(blank=True)),
                (
                    "before",
                    models.TextField(
                        blank=True, help_text="In a preview or a check: JSON as it is."
                    ),
                ),
                (
                    "after",
                    models.TextField(
                        blank=True, help_text="In a preview or a check: JSON as it would be."
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="items",
                        to="connectors.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "result",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="CodeMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=32)),
                (
                    "code",
                    models.CharField(
                        max_length=257,
                        validators=[django.core.validators.ProhibitNullCharactersValidator()],
                        verbose_name="hub's code",
                    ),
                ),
                (
                    "remote_code",
                    models.CharField(
                        max_length=256,
                        validators=[django.core.validators.ProhibitNullCharactersValidator()],
                        verbose_name="platform's code",
                    ),
                ),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="code_mappings",
                        to="connectors.connection",
                    ),
                ),
            ],
            options={
                "ordering": ["connection_id", "kind", "code"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("connection", "kind", "code"), name="code_mapped_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=256)),
                ("parent", models.CharField(blank=True, max_length=256)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("synced", "In sync"),
                            ("waiting", "Waiting"),
                            ("pending", "Queued on the platform"),
                            ("blocked", "Blocked"),
                            ("failed", "Failed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                    ),
                ),
                ("remote_id", models.CharField(blank=True, max_length=256)),
                (
                    "held",
                    models.TextField(
                        blank=True, help_text="The payload that the platform last confirmed."
                    ),
                ),
                (
                    "wanted",
                    models.TextField(
                        blank=True, help_text="The payload that it has yet to confirm."
                    ),
                ),
                ("withdrawing", models.BooleanField(default=False)),
                (
                    "was_sent",
                    models.BooleanField(
                        default=False, help_text="By the hub, rather than only pulled."
                    ),
                ),
                (
                    "in_doubt",
                    models.BooleanField(
                        default=False,
                        help_text="The platform may hold something other than what it confirmed.",
                    ),
                ),
                (
                    "ticket",
                    models.TextField(
                        blank=True, help_text="What to ask the platform about a queued send."
                    ),
                ),
                ("reasons", models.CharField(blank=True, max_length=512)),
                ("problems_text", models.TextField(blank=True)),
                ("warnings_text", models.TextField(blank=True)),
                ("answer", models.TextField(blank=True, verbose_name="last answer")),
                (
                    "last_check",
                    models.PositiveBigIntegerField(
                        default=0, help_text="The run that last saw it."
                    ),
                ),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "connection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links",
                        to="connectors.connection",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["connection", "state", "id"], name="links_by_state")
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("connection", "code"), name="one_link_an_article"
                    )
                ],
            },
        ),
    ]
