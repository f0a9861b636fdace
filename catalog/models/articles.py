"""The article's own tables. Only `catalog.writing` writes them."""

from typing import Any

import orjson
from django.db import models

from catalog.documents import values
from catalog.documents.schema import Document
from catalog.models.fields import TranslatedField, all_above_zero, decimal_field

MEASURED_FIELDS = (
    "net_weight_kg",
    "gross_weight_kg",
    "length_mm",
    "width_mm",
    "height_mm",
    "volume_m3",
    "units_per_pallet",
)


class Physical(models.Model):
    """What the base unit and each logistics unit can state about themselves."""

    gtin = models.CharField("GTIN", max_length=14, blank=True)
    gtin14 = models.CharField(max_length=14, blank=True, editable=False)
    barcode = models.CharField(max_length=256, blank=True)
    net_weight_kg = decimal_field("net weight (kg)")
    gross_weight_kg = decimal_field("gross weight (kg)")
    length_mm = decimal_field("length (mm)")
    width_mm = decimal_field("width (mm)")
    height_mm = decimal_field("height (mm)")
    volume_m3 = decimal_field("volume (m³)")
    units_per_pallet = decimal_field()
    orderable = models.BooleanField(null=True, blank=True, help_text="Yes, unless set to no.")

    class Meta:
        abstract = True


def _optional_reference(model: str, related_name: str) -> Any:
    return models.ForeignKey(
        model, models.PROTECT, null=True, blank=True, related_name=related_name
    )


class Article(Physical):
    """An article's own values. Its id is the number of the revision that created it."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        ACTIVE = "active"
        INACTIVE = "inactive"

    code = models.CharField(max_length=values.CODE_LENGTH, unique=True)
    status = models.CharField(max_length=8, choices=Status, default=Status.ACTIVE)
    parent = _optional_reference("self", "variants")
    name = TranslatedField()
    description = TranslatedField()
    brand = models.CharField(max_length=256, blank=True)
    base_unit = models.CharField(max_length=256, blank=True, help_text="Such as bottle or bag.")
    content_quantity = decimal_field()
    content_unit = models.CharField(max_length=16, blank=True)
    variable_weight = models.BooleanField(null=True, blank=True)
    supplier = _optional_reference("catalog.Party", "supplied_articles")
    supplier_code = models.CharField("supplier's code", max_length=256, blank=True)
    manufacturer = _optional_reference("catalog.Party", "manufactured_articles")
    manufacturer_code = models.CharField("manufacturer's code", max_length=256, blank=True)
    group_code = models.CharField(max_length=256, blank=True)
    season = _optional_reference("catalog.Season", "articles")
    ordering = models.JSONField(null=True, blank=True)
    handling = models.JSONField(null=True, blank=True)
    dangerous_goods = models.JSONField(null=True, blank=True)
    etim = models.JSONField("ETIM", null=True, blank=True)
    seo = models.JSONField("SEO", null=True, blank=True)
    lca = models.JSONField("LCA", null=True, blank=True)
    metadata = models.JSONField(null=True, blank=True)

    # Worked out from the document, with what a variant inherits.
    display_name = models.CharField("name", max_length=256, editable=False)
    search_text = models.TextField(editable=False)
    completeness = models.PositiveSmallIntegerField(editable=False, db_index=True)
    completeness_by_language = models.JSONField(editable=False)

    revision = models.ForeignKey(
        "catalog.Revision", models.PROTECT, related_name="+", editable=False
    )
    version = models.PositiveIntegerField(editable=False)
    created_at = models.DateTimeField(editable=False)
    updated_at = models.DateTimeField(editable=False, db_index=True)

    class Meta:
        permissions = [("publish_article", "Can change articles without review")]
        indexes = [
            models.Index(fields=["gtin14"], name="article_gtin"),
            models.Index(fields=["supplier_code"], name="article_supplier_code"),
        ]
        constraints = [
            models.CheckConstraint(condition=~models.Q(code=""), name="article_has_code"),
            models.CheckConstraint(
                condition=models.Q(status__in=["draft", "active", "inactive"]),
                name="article_status_is_known",
            ),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")), name="article_is_not_its_own_parent"
            ),
            models.CheckConstraint(
                condition=models.Q(content_quantity__isnull=True, content_unit="")
                | (models.Q(content_quantity__isnull=False) & ~models.Q(content_unit="")),
                name="article_content_has_its_unit",
            ),
            all_above_zero("article_measures_are_positive", "content_quantity", *MEASURED_FIELDS),
        ]

    def __str__(self) -> str:
        return f"{self.code} · {self.display_name}"

    @property
    def document(self) -> Document:
        document: Document = orjson.loads(self.revision.body)
        return document


def article_key(related_name: str) -> Any:
    """A part's article. The part's unique constraint starts with it and serves as its index."""
    return models.ForeignKey(Article, models.CASCADE, related_name=related_name, db_index=False)


class ArticleLabel(models.Model):
    article = article_key("labels")
    label = models.ForeignKey("catalog.Label", models.PROTECT, related_name="assignments")

    class Meta:
        constraints = [models.UniqueConstraint("article", "label", name="label_once_an_article")]

    def __str__(self) -> str:
        return str(self.label)


class ArticleWarehouse(models.Model):
    article = article_key("warehouses")
    warehouse = models.ForeignKey("catalog.Warehouse", models.PROTECT, related_name="assignments")

    class Meta:
        constraints = [
            models.UniqueConstraint("article", "warehouse", name="warehouse_once_an_article")
        ]

    def __str__(self) -> str:
        return str(self.warehouse)


class FormerCode(models.Model):
    """The code of a duplicate that was merged into `article`, and still leads to it."""

    article = models.ForeignKey(Article, models.CASCADE, related_name="former_codes")
    code = models.CharField(max_length=values.CODE_LENGTH, unique=True)

    def __str__(self) -> str:
        return self.code
