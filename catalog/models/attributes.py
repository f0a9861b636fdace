from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Document
from catalog.documents.values import REFERENCE_CODE_LENGTH
from catalog.models.articles import article_key
from catalog.models.fields import decimal_field, metadata_field, validate_code, validate_key
from catalog.models.reference import NamedReference
from catalog.problems import shown


class AttributeGroup(NamedReference):
    position = models.IntegerField(default=0)
    metadata = metadata_field()

    class Meta:
        ordering = ["position", "code"]


class Attribute(NamedReference):
    Type = AttributeType

    code = models.CharField(
        max_length=REFERENCE_CODE_LENGTH, unique=True, validators=[validate_key]
    )
    type = models.CharField(max_length=16, choices=AttributeType, default=AttributeType.TEXT)
    unit = models.CharField(
        max_length=32, blank=True, help_text="For a number or a range, such as mm, V or %."
    )
    field = models.CharField(
        "built-in field",
        max_length=256,
        blank=True,
        help_text="The field that it shows, such as brand or dangerous_goods.un_number.",
    )
    group = models.ForeignKey(
        AttributeGroup, models.PROTECT, null=True, blank=True, related_name="attributes"
    )
    position = models.IntegerField(default=0)
    importance = models.PositiveSmallIntegerField(
        default=0,
        validators=[MaxValueValidator(15)],
        help_text="From 0 to 15: how much it counts towards completeness where it is required.",
    )
    metadata = metadata_field()

    class Meta:
        ordering = ["position", "code"]

    def clean(self) -> None:
        super().clean()
        if self.type == AttributeType.REFERENCE:
            section = self.field.partition(".")[0]
            if section not in Document.__annotations__ or section == "attributes":
                raise ValidationError({"field": f"{shown(self.field)} is not a built-in field."})
        elif self.field:
            raise ValidationError({"field": "Only the type “Built-in field” names a field."})
        if self.changed_fields("type") and self.values.exists():
            count = self.values.values("article").distinct().count()
            message = f"{count:,} articles have a value of the present type. Convert them instead."
            raise ValidationError({"type": message})


class AttributeOption(NamedReference):
    identity = ("attribute", "code")

    attribute = models.ForeignKey(Attribute, models.CASCADE, related_name="options")
    code = models.CharField(max_length=REFERENCE_CODE_LENGTH, validators=[validate_code])
    position = models.IntegerField(default=0)

    class Meta:
        ordering = ["position", "code"]
        verbose_name = "option"
        constraints = [
            models.UniqueConstraint(fields=["attribute", "code"], name="option_once_an_attribute")
        ]


class AttributeValue(models.Model):
    """A value in the column of its type. A multi-select has one row an option."""

    article = article_key("attribute_values")
    attribute = models.ForeignKey(Attribute, models.PROTECT, related_name="values", db_index=False)
    position = models.PositiveIntegerField(default=0)
    text = models.TextField(blank=True)
    translations = models.JSONField(null=True, blank=True)
    number = decimal_field()
    number_to = decimal_field("end of the range")
    boolean = models.BooleanField(null=True, blank=True)
    date = models.DateField(null=True, blank=True)
    option = models.ForeignKey(
        AttributeOption, models.PROTECT, null=True, blank=True, related_name="values"
    )

    class Meta:
        indexes = [models.Index(fields=["attribute", "number"], name="attribute_value_number")]
        constraints = [
            models.UniqueConstraint("article", "attribute", "position", name="one_value_an_article")
        ]

    def __str__(self) -> str:
        return str(self.attribute)


class VariantAxis(models.Model):
    """An attribute on which the variants of `article` differ."""

    article = article_key("variant_axes")
    attribute = models.ForeignKey(Attribute, models.PROTECT, related_name="axes")
    position = models.PositiveIntegerField()

    class Meta:
        verbose_name_plural = "variant axes"
        constraints = [models.UniqueConstraint("article", "attribute", name="axis_once_a_parent")]

    def __str__(self) -> str:
        return str(self.attribute)
