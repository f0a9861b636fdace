import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0003_reference_history"),
    ]

    operations = [
        migrations.CreateModel(
            name="Delisting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(db_index=True, max_length=256)),
                ("revision", models.PositiveBigIntegerField(blank=True, null=True, unique=True)),
                (
                    "proposal",
                    models.OneToOneField(
                        blank=True,
                        help_text="In place of the revision, while the change waits for review.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="catalog.proposal",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
