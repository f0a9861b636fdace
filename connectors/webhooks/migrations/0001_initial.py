import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import connectors.core.secrets
import connectors.webhooks.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "message_id",
                    models.CharField(
                        default=connectors.webhooks.models.new_message_id, max_length=40
                    ),
                ),
                ("body", models.TextField()),
                ("failures", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("delivered_at", models.DateTimeField(blank=True, db_index=True, null=True)),
            ],
            options={
                "verbose_name_plural": "deliveries",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Webhook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.SlugField(max_length=64, unique=True)),
                (
                    "url",
                    models.CharField(
                        max_length=2000,
                        validators=[connectors.webhooks.models.validate_target],
                        verbose_name="address",
                    ),
                ),
                (
                    "active",
                    models.BooleanField(
                        default=True,
                        help_text="While it is off, changes wait. They are sent once it is on again.",
                    ),
                ),
                ("sealed_secret", connectors.core.secrets.SealedField(editable=False)),
                (
                    "after",
                    models.PositiveBigIntegerField(
                        editable=False, verbose_name="told up to revision"
                    ),
                ),
                ("trouble", models.TextField(blank=True, editable=False)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Attempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.PositiveSmallIntegerField(
                        help_text="Empty if no reply came.", null=True
                    ),
                ),
                (
                    "answer",
                    models.TextField(
                        blank=True, help_text="The reply's start, or why there was none."
                    ),
                ),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attempts",
                        to="webhooks.delivery",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="delivery",
            name="webhook",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="deliveries",
                to="webhooks.webhook",
            ),
        ),
    ]
