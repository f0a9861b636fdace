import datetime
import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
from django.db import migrations, models

import catalog.models.fields
import catalog.models.jobs
import catalog.models.parties
import catalog.models.rates


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AttributeGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=128,
                        unique=True,
                        validators=[catalog.models.fields.validate_code],
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                ("position", models.IntegerField(default=0)),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "code"],
            },
        ),
        migrations.CreateModel(
            name="CatalogState",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("last_revision", models.PositiveBigIntegerField(default=0)),
                (
                    "pruned_through",
                    models.PositiveBigIntegerField(
                        default=0,
                        help_text="Up to this number, only each article's last revision is kept.",
                    ),
                ),
                ("reference_stamp", models.UUIDField(default=uuid.uuid4)),
                (
                    "scored_requirements",
                    models.CharField(
                        blank=True,
                        help_text="A digest of what the completeness scores reflect.",
                        max_length=64,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CategoryTree",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "code",
                    models.CharField(
                        max_length=128, unique=True, validators=[catalog.models.fields.validate_key]
                    ),
                ),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=128, unique=True)),
                (
                    "headers",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The next file with these headers is read the same way.",
                    ),
                ),
                (
                    "options",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="The mapping, constants, replacements and options.",
                    ),
                ),
                (
                    "needs_review",
                    models.BooleanField(
                        default=False,
                        help_text="Changes wait as proposals instead of being written.",
                    ),
                ),
                ("updated_at", models.DateTimeField(auto_now=True)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Label",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=128,
                        unique=True,
                        validators=[catalog.models.fields.validate_code],
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Language",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(help_text="Such as es or pt-BR.", max_length=8, unique=True),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Party",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=128,
                        unique=True,
                        validators=[catalog.models.fields.validate_code],
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=256)),
                ("is_supplier", models.BooleanField(default=False, verbose_name="supplier")),
                (
                    "is_manufacturer",
                    models.BooleanField(default=False, verbose_name="manufacturer"),
                ),
                ("is_buyer", models.BooleanField(default=False, verbose_name="buyer")),
                (
                    "gln",
                    models.CharField(
                        blank=True,
                        max_length=13,
                        validators=[catalog.models.parties.validate_gln],
                        verbose_name="GLN",
                    ),
                ),
                (
                    "duns",
                    models.CharField(
                        blank=True,
                        max_length=9,
                        validators=[catalog.models.parties.validate_duns],
                        verbose_name="DUNS",
                    ),
                ),
                (
                    "vat_id",
                    models.CharField(
                        blank=True,
                        max_length=32,
                        validators=[catalog.models.parties.validate_vat_id],
                        verbose_name="VAT id",
                    ),
                ),
                ("street", models.CharField(blank=True, max_length=256)),
                ("postal_code", models.CharField(blank=True, max_length=32)),
                ("city", models.CharField(blank=True, max_length=128)),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        max_length=2,
                        validators=[catalog.models.parties.validate_country],
                    ),
                ),
                (
                    "contact",
                    models.CharField(blank=True, max_length=256, verbose_name="contact person"),
                ),
                ("phone", models.CharField(blank=True, max_length=64)),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "mailing_list",
                    models.TextField(blank=True, help_text="Addresses, separated by semicolons."),
                ),
                ("website", models.CharField(blank=True, max_length=2000)),
                (
                    "logo_url",
                    models.CharField(
                        blank=True,
                        max_length=2000,
                        validators=[catalog.models.fields.validate_url],
                        verbose_name="logo URL",
                    ),
                ),
                ("description", models.TextField(blank=True)),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "parties",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="SavedFilter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=128, unique=True)),
                ("filter", models.JSONField(blank=True, default=dict)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Season",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=128,
                        unique=True,
                        validators=[catalog.models.fields.validate_code],
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Warehouse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=128,
                        unique=True,
                        validators=[catalog.models.fields.validate_code],
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Article",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("gtin", models.CharField(blank=True, max_length=14, verbose_name="GTIN")),
                ("gtin14", models.CharField(blank=True, editable=False, max_length=14)),
                ("barcode", models.CharField(blank=True, max_length=256)),
                (
                    "net_weight_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="net weight (kg)",
                    ),
                ),
                (
                    "gross_weight_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="gross weight (kg)",
                    ),
                ),
                (
                    "length_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="length (mm)",
                    ),
                ),
                (
                    "width_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="width (mm)",
                    ),
                ),
                (
                    "height_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="height (mm)",
                    ),
                ),
                (
                    "volume_m3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="volume (m³)",
                    ),
                ),
                (
                    "units_per_pallet",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "orderable",
                    models.BooleanField(blank=True, help_text="Yes, unless set to no.", null=True),
                ),
                ("code", models.CharField(max_length=256, unique=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("active", "Active"),
                            ("inactive", "Inactive"),
                        ],
                        default="active",
                        max_length=8,
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                ("description", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                ("brand", models.CharField(blank=True, max_length=256)),
                (
                    "base_unit",
                    models.CharField(
                        blank=True, help_text="Such as bottle or bag.", max_length=256
                    ),
                ),
                (
                    "content_quantity",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                ("content_unit", models.CharField(blank=True, max_length=16)),
                ("variable_weight", models.BooleanField(blank=True, null=True)),
                (
                    "supplier_code",
                    models.CharField(blank=True, max_length=256, verbose_name="supplier's code"),
                ),
                (
                    "manufacturer_code",
                    models.CharField(
                        blank=True, max_length=256, verbose_name="manufacturer's code"
                    ),
                ),
                ("group_code", models.CharField(blank=True, max_length=256)),
                ("ordering", models.JSONField(blank=True, null=True)),
                ("handling", models.JSONField(blank=True, null=True)),
                ("dangerous_goods", models.JSONField(blank=True, null=True)),
                ("etim", models.JSONField(blank=True, null=True, verbose_name="ETIM")),
                ("seo", models.JSONField(blank=True, null=True, verbose_name="SEO")),
                ("lca", models.JSONField(blank=True, null=True, verbose_name="LCA")),
                ("metadata", models.JSONField(blank=True, null=True)),
                (
                    "display_name",
                    models.CharField(editable=False, max_length=256, verbose_name="name"),
                ),
                ("search_text", models.TextField(editable=False)),
                ("completeness", models.PositiveSmallIntegerField(db_index=True, editable=False)),
                ("completeness_by_language", models.JSONField(editable=False)),
                ("version", models.PositiveIntegerField(editable=False)),
                ("created_at", models.DateTimeField(editable=False)),
                ("updated_at", models.DateTimeField(db_index=True, editable=False)),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="variants",
                        to="catalog.article",
                    ),
                ),
                (
                    "manufacturer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="manufactured_articles",
                        to="catalog.party",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supplied_articles",
                        to="catalog.party",
                    ),
                ),
            ],
            options={
                "permissions": [("publish_article", "Can change articles without review")],
            },
        ),
        migrations.CreateModel(
            name="Attribute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "code",
                    models.CharField(
                        max_length=128, unique=True, validators=[catalog.models.fields.validate_key]
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("text", "Text"),
                            ("translated_text", "Translated text"),
                            ("number", "Number"),
                            ("range", "Range"),
                            ("boolean", "Yes/no"),
                            ("date", "Date"),
                            ("select", "Select"),
                            ("multi_select", "Multi-select"),
                            ("reference", "Built-in field"),
                        ],
                        default="text",
                        max_length=16,
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="For a number or a range, such as mm, V or %.",
                        max_length=32,
                    ),
                ),
                (
                    "field",
                    models.CharField(
                        blank=True,
                        help_text="The field that it shows, such as brand or dangerous_goods.un_number.",
                        max_length=256,
                        verbose_name="built-in field",
                    ),
                ),
                ("position", models.IntegerField(default=0)),
                (
                    "importance",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="From 0 to 15: how much it counts towards completeness where it is required.",
                        validators=[django.core.validators.MaxValueValidator(15)],
                    ),
                ),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
                (
                    "group",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attributes",
                        to="catalog.attributegroup",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "code"],
            },
        ),
        migrations.CreateModel(
            name="AttributeOption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "code",
                    models.CharField(
                        max_length=128, validators=[catalog.models.fields.validate_code]
                    ),
                ),
                ("position", models.IntegerField(default=0)),
                (
                    "attribute",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="options",
                        to="catalog.attribute",
                    ),
                ),
            ],
            options={
                "verbose_name": "option",
                "ordering": ["position", "code"],
            },
        ),
        migrations.CreateModel(
            name="AttributeValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0)),
                ("text", models.TextField(blank=True)),
                ("translations", models.JSONField(blank=True, null=True)),
                (
                    "number",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "number_to",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="end of the range",
                    ),
                ),
                ("boolean", models.BooleanField(blank=True, null=True)),
                ("date", models.DateField(blank=True, null=True)),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attribute_values",
                        to="catalog.article",
                    ),
                ),
                (
                    "attribute",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="values",
                        to="catalog.attribute",
                    ),
                ),
                (
                    "option",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="values",
                        to="catalog.attributeoption",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Category",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "code",
                    models.CharField(
                        max_length=128, validators=[catalog.models.fields.validate_code]
                    ),
                ),
                ("position", models.IntegerField(default=0)),
                ("description", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "picture_url",
                    models.CharField(
                        blank=True,
                        max_length=2000,
                        validators=[catalog.models.fields.validate_url],
                        verbose_name="picture URL",
                    ),
                ),
                (
                    "seo_title",
                    catalog.models.fields.TranslatedField(
                        blank=True, default=dict, verbose_name="SEO title"
                    ),
                ),
                (
                    "seo_description",
                    catalog.models.fields.TranslatedField(
                        blank=True, default=dict, verbose_name="SEO description"
                    ),
                ),
                (
                    "seo_keywords",
                    catalog.models.fields.TranslatedField(
                        blank=True, default=dict, verbose_name="SEO keywords"
                    ),
                ),
                (
                    "metadata",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="What another system knows about it, kept as it came.",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="children",
                        to="catalog.category",
                    ),
                ),
                (
                    "tree",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="categories",
                        to="catalog.categorytree",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "categories",
                "ordering": ["position", "code"],
            },
        ),
        migrations.CreateModel(
            name="ArticleCategory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="categories",
                        to="catalog.article",
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="catalog.category",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "article categories",
            },
        ),
        migrations.CreateModel(
            name="Dismissal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("finding", models.CharField(max_length=32)),
                ("code", models.CharField(max_length=256, verbose_name="article")),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        models.F("finding"), models.F("code"), name="dismissed_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="FormerCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=256, unique=True)),
                (
                    "article",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="former_codes",
                        to="catalog.article",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=32)),
                ("title", models.CharField(max_length=256)),
                ("actor", models.CharField(blank=True, max_length=256)),
                ("arguments", models.JSONField(blank=True, default=dict)),
                (
                    "input",
                    models.FileField(
                        blank=True, max_length=256, upload_to=catalog.models.jobs.job_file_name
                    ),
                ),
                (
                    "lock",
                    models.CharField(
                        blank=True,
                        help_text="Jobs that share a lock run one at a time.",
                        max_length=128,
                    ),
                ),
                (
                    "foreground",
                    models.BooleanField(
                        default=False,
                        help_text="Run by the command that made it, never by a worker.",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("stage", models.CharField(blank=True, max_length=64)),
                ("done", models.PositiveBigIntegerField(default=0)),
                ("total", models.PositiveBigIntegerField(blank=True, null=True)),
                ("result", models.JSONField(blank=True, null=True)),
                (
                    "output",
                    models.FileField(
                        blank=True, max_length=256, upload_to=catalog.models.jobs.job_file_name
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("cancel_requested", models.BooleanField(default=False)),
                ("attempts", models.PositiveIntegerField(default=0)),
                (
                    "worker",
                    models.CharField(
                        blank=True, help_text="Its host and process id.", max_length=300
                    ),
                ),
                ("lease_until", models.DateTimeField(blank=True, null=True)),
                ("woken_at", models.DateTimeField(blank=True, null=True)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [models.Index(fields=["status", "due_at"], name="jobs_by_status")],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(
                            ("status", "running"), models.Q(("lock", ""), _negated=True)
                        ),
                        fields=("lock",),
                        name="one_running_job_a_lock",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Changeset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("import", "Import"),
                            ("api", "API"),
                            ("admin", "Admin"),
                            ("bulk_edit", "Bulk edit"),
                            ("pull", "Pull"),
                            ("review", "Review"),
                            ("undo", "Undo"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "actor",
                    models.CharField(help_text="A user, a token or a connection.", max_length=256),
                ),
                ("title", models.CharField(blank=True, max_length=256)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("created", models.PositiveIntegerField(default=0)),
                ("updated", models.PositiveIntegerField(default=0)),
                ("removed", models.PositiveIntegerField(default=0)),
                (
                    "created_reference",
                    models.JSONField(
                        blank=True, default=list, help_text="The reference data that came with it."
                    ),
                ),
                (
                    "undoes",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="undone_by",
                        to="catalog.changeset",
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="catalog.job",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ArticleLabel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labels",
                        to="catalog.article",
                    ),
                ),
                (
                    "label",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="catalog.label",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LogisticsUnit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("gtin", models.CharField(blank=True, max_length=14, verbose_name="GTIN")),
                ("gtin14", models.CharField(blank=True, editable=False, max_length=14)),
                ("barcode", models.CharField(blank=True, max_length=256)),
                (
                    "net_weight_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="net weight (kg)",
                    ),
                ),
                (
                    "gross_weight_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="gross weight (kg)",
                    ),
                ),
                (
                    "length_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="length (mm)",
                    ),
                ),
                (
                    "width_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="width (mm)",
                    ),
                ),
                (
                    "height_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="height (mm)",
                    ),
                ),
                (
                    "volume_m3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="volume (m³)",
                    ),
                ),
                (
                    "units_per_pallet",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "orderable",
                    models.BooleanField(blank=True, help_text="Yes, unless set to no.", null=True),
                ),
                ("code", models.CharField(max_length=128)),
                (
                    "type",
                    models.CharField(
                        blank=True, help_text="Such as case, crate or pallet.", max_length=256
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=12, max_digits=24)),
                (
                    "contains",
                    models.CharField(
                        blank=True,
                        help_text="Another unit's code. Empty means the article itself.",
                        max_length=128,
                    ),
                ),
                ("box_type", models.CharField(blank=True, max_length=256)),
                (
                    "pieces",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="logistics_units",
                        to="catalog.article",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PriceList",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                (
                    "code",
                    models.CharField(
                        max_length=128, unique=True, validators=[catalog.models.fields.validate_key]
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        default=catalog.models.rates.hub_currency,
                        max_length=3,
                        validators=[catalog.models.rates.validate_currency],
                    ),
                ),
                (
                    "territories",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The countries whose buyers get these prices.",
                        validators=[catalog.models.rates.validate_territories],
                    ),
                ),
                (
                    "buyer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only this buyer gets these prices.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="price_lists",
                        to="catalog.party",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Process",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(help_text="Its host and process id.", max_length=300)),
                (
                    "role",
                    models.CharField(
                        help_text="The scheduler, or the queue that it works.", max_length=16
                    ),
                ),
                ("seen_at", models.DateTimeField()),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        models.F("name"), models.F("role"), name="one_row_a_process_and_role"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(db_index=True, max_length=256)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("import", "Import"),
                            ("api", "API"),
                            ("admin", "Admin"),
                            ("bulk_edit", "Bulk edit"),
                            ("pull", "Pull"),
                            ("review", "Review"),
                            ("undo", "Undo"),
                        ],
                        max_length=16,
                    ),
                ),
                ("actor", models.CharField(max_length=256)),
                ("title", models.CharField(blank=True, max_length=256)),
                ("body_before", models.TextField(blank=True)),
                ("body_after", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=8,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("decided_by", models.CharField(blank=True, max_length=256)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "changeset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="catalog.changeset",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Rate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="A logistics unit's code. Empty means the article itself.",
                        max_length=128,
                    ),
                ),
                (
                    "per",
                    models.CharField(
                        blank=True, help_text="For a price by measure.", max_length=16
                    ),
                ),
                (
                    "price_quantity",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "min_quantity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="minimum quantity",
                    ),
                ),
                ("valid_from", models.DateField(blank=True, null=True)),
                ("valid_to", models.DateField(blank=True, null=True)),
                (
                    "price",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "cost",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "retail_price",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "recommended_price",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "vat_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=12,
                        max_digits=24,
                        null=True,
                        verbose_name="VAT (%)",
                    ),
                ),
                ("on_request", models.BooleanField(blank=True, null=True)),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="catalog.article",
                    ),
                ),
                (
                    "price_list",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rates",
                        to="catalog.pricelist",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Relation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("type", models.CharField(max_length=32)),
                (
                    "code",
                    models.CharField(db_index=True, max_length=256, verbose_name="related article"),
                ),
                (
                    "quantity",
                    models.DecimalField(blank=True, decimal_places=12, max_digits=24, null=True),
                ),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="relations",
                        to="catalog.article",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Requirement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "attribute",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requirements",
                        to="catalog.attribute",
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="requirements",
                        to="catalog.category",
                    ),
                ),
            ],
            options={
                "verbose_name": "required attribute",
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("number", models.BigAutoField(primary_key=True, serialize=False)),
                ("code", models.CharField(max_length=256)),
                (
                    "version",
                    models.PositiveIntegerField(help_text="Counts the revisions of this code."),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("updated", "Updated"),
                            ("removed", "Removed"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "body",
                    models.TextField(blank=True, help_text="The document; empty for a removal."),
                ),
                (
                    "variants",
                    models.JSONField(
                        blank=True,
                        help_text="The codes of the variants that inherited this change.",
                        null=True,
                    ),
                ),
                ("created_at", models.DateTimeField()),
                (
                    "changeset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="catalog.changeset",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="article",
            name="revision",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.revision",
            ),
        ),
        migrations.AddField(
            model_name="article",
            name="season",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="articles",
                to="catalog.season",
            ),
        ),
        migrations.CreateModel(
            name="VariantAxis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="variant_axes",
                        to="catalog.article",
                    ),
                ),
                (
                    "attribute",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="axes",
                        to="catalog.attribute",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "variant axes",
            },
        ),
        migrations.CreateModel(
            name="ArticleWarehouse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="warehouses",
                        to="catalog.article",
                    ),
                ),
                (
                    "warehouse",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="catalog.warehouse",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                ("type", models.CharField(max_length=32)),
                ("url", models.CharField(blank=True, max_length=2000, verbose_name="URL")),
                (
                    "file",
                    models.CharField(blank=True, help_text="Its name in storage.", max_length=256),
                ),
                ("title", catalog.models.fields.TranslatedField(blank=True, default=dict)),
                ("languages", models.JSONField(blank=True, null=True)),
                ("issued_on", models.DateField(blank=True, null=True)),
                ("expires_on", models.DateField(blank=True, null=True)),
                (
                    "article",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attachments",
                        to="catalog.article",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        models.F("article"), models.F("position"), name="one_attachment_a_position"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("url", ""), ("file", ""), _connector="XOR"),
                        name="attachment_has_url_or_file",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="attributeoption",
            constraint=models.UniqueConstraint(
                fields=("attribute", "code"), name="option_once_an_attribute"
            ),
        ),
        migrations.AddIndex(
            model_name="attributevalue",
            index=models.Index(fields=["attribute", "number"], name="attribute_value_number"),
        ),
        migrations.AddConstraint(
            model_name="attributevalue",
            constraint=models.UniqueConstraint(
                models.F("article"),
                models.F("attribute"),
                models.F("position"),
                name="one_value_an_article",
            ),
        ),
        migrations.AddIndex(
            model_name="articlecategory",
            index=models.Index(fields=["category", "article"], name="articles_of_a_category"),
        ),
        migrations.AddConstraint(
            model_name="articlecategory",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("category"), name="category_once_an_article"
            ),
        ),
        migrations.AddConstraint(
            model_name="category",
            constraint=models.UniqueConstraint(
                fields=("tree", "code"), name="category_code_once_a_tree"
            ),
        ),
        migrations.AddConstraint(
            model_name="category",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True),
                name="category_is_not_its_own_parent",
            ),
        ),
        migrations.AddConstraint(
            model_name="articlelabel",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("label"), name="label_once_an_article"
            ),
        ),
        migrations.AddIndex(
            model_name="logisticsunit",
            index=models.Index(fields=["gtin14"], name="logistics_unit_gtin"),
        ),
        migrations.AddConstraint(
            model_name="logisticsunit",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("code"), name="logistics_unit_once_an_article"
            ),
        ),
        migrations.AddConstraint(
            model_name="logisticsunit",
            constraint=models.CheckConstraint(
                condition=models.Q(("contains", models.F("code")), _negated=True),
                name="logistics_unit_does_not_hold_itself",
            ),
        ),
        migrations.AddConstraint(
            model_name="logisticsunit",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("gross_weight_kg__gt", 0),
                    ("height_mm__gt", 0),
                    ("length_mm__gt", 0),
                    ("net_weight_kg__gt", 0),
                    ("pieces__gt", 0),
                    ("quantity__gt", 0),
                    ("units_per_pallet__gt", 0),
                    ("volume_m3__gt", 0),
                    ("width_mm__gt", 0),
                ),
                name="logistics_unit_measures_are_positive",
            ),
        ),
        migrations.AddConstraint(
            model_name="pricelist",
            constraint=models.UniqueConstraint(
                models.F("buyer"),
                models.F("currency"),
                name="one_price_list_a_buyer_and_currency",
                violation_error_message="This buyer already has a price list in this currency.",
            ),
        ),
        migrations.AddIndex(
            model_name="rate",
            index=models.Index(
                condition=models.Q(("valid_from__isnull", False)),
                fields=["valid_from"],
                name="rate_valid_from",
            ),
        ),
        migrations.AddIndex(
            model_name="rate",
            index=models.Index(
                condition=models.Q(("valid_to__isnull", False)),
                fields=["valid_to"],
                name="rate_valid_to",
            ),
        ),
        migrations.AddConstraint(
            model_name="rate",
            constraint=models.UniqueConstraint(
                models.F("article"),
                models.F("price_list"),
                models.F("unit"),
                django.db.models.functions.comparison.Coalesce("min_quantity", Decimal("0")),
                django.db.models.functions.comparison.Coalesce(
                    "valid_from", datetime.date(1, 1, 1)
                ),
                name="one_rate_a_list_unit_tier_and_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="rate",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_to__gte", models.F("valid_from"))),
                name="rate_ends_after_it_starts",
            ),
        ),
        migrations.AddConstraint(
            model_name="rate",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cost__gte", 0),
                    ("price__gte", 0),
                    ("recommended_price__gte", 0),
                    ("retail_price__gte", 0),
                ),
                name="rate_amounts_are_not_negative",
            ),
        ),
        migrations.AddConstraint(
            model_name="relation",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("type"), models.F("code"), name="related_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="requirement",
            constraint=models.UniqueConstraint(
                fields=("category", "attribute"), name="required_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                fields=("code", "version"), name="one_revision_a_version"
            ),
        ),
        migrations.AddIndex(
            model_name="article",
            index=models.Index(fields=["gtin14"], name="article_gtin"),
        ),
        migrations.AddIndex(
            model_name="article",
            index=models.Index(fields=["supplier_code"], name="article_supplier_code"),
        ),
        migrations.AddConstraint(
            model_name="article",
            constraint=models.CheckConstraint(
                condition=models.Q(("code", ""), _negated=True), name="article_has_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="article",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["draft", "active", "inactive"])),
                name="article_status_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="article",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True),
                name="article_is_not_its_own_parent",
            ),
        ),
        migrations.AddConstraint(
            model_name="article",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("content_quantity__isnull", True), ("content_unit", "")),
                    models.Q(
                        ("content_quantity__isnull", False),
                        models.Q(("content_unit", ""), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="article_content_has_its_unit",
            ),
        ),
        migrations.AddConstraint(
            model_name="article",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("content_quantity__gt", 0),
                    ("gross_weight_kg__gt", 0),
                    ("height_mm__gt", 0),
                    ("length_mm__gt", 0),
                    ("net_weight_kg__gt", 0),
                    ("units_per_pallet__gt", 0),
                    ("volume_m3__gt", 0),
                    ("width_mm__gt", 0),
                ),
                name="article_measures_are_positive",
            ),
        ),
        migrations.AddConstraint(
            model_name="variantaxis",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("attribute"), name="axis_once_a_parent"
            ),
        ),
        migrations.AddConstraint(
            model_name="articlewarehouse",
            constraint=models.UniqueConstraint(
                models.F("article"), models.F("warehouse"), name="warehouse_once_an_article"
            ),
        ),
    ]
