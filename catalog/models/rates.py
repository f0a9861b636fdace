from datetime import date
from decimal import Decimal

from babel.numbers import is_currency
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce

from catalog.documents.schema import RATE_AMOUNTS
from catalog.documents.values import REFERENCE_CODE_LENGTH
from catalog.models.articles import article_key
from catalog.models.fields import all_above_zero, decimal_field, validate_key
from catalog.models.parties import Party, validate_country
from catalog.models.reference import NamedReference
from catalog.problems import shown


def hub_currency() -> str:
    return settings.HUB_CURRENCY


def validate_currency(value: str) -> None:
    if not is_currency(value):
        raise ValidationError(f"{shown(value)} is not a currency code, such as EUR.")


def validate_territories(value: object) -> None:
    if not isinstance(value, list):
        raise ValidationError("Territories are a list of two-letter country codes.")
    for country in value:
        validate_country(country)


class PriceList(NamedReference):
    code = models.CharField(
        max_length=REFERENCE_CODE_LENGTH, unique=True, validators=[validate_key]
    )
    currency = models.CharField(max_length=3, default=hub_currency, validators=[validate_currency])
    buyer = models.ForeignKey(
        Party,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="price_lists",
        help_text="Only this buyer gets these prices.",
    )
    territories = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_territories],
        help_text="The countries whose buyers get these prices.",
    )

    class Meta(NamedReference.Meta):
        constraints = [
            models.UniqueConstraint(
                "buyer",
                "currency",
                name="one_price_list_a_buyer_and_currency",
                violation_error_message="This buyer already has a price list in this currency.",
            )
        ]

    def clean(self) -> None:
        super().clean()
        if self.buyer_id or not self.territories or not isinstance(self.territories, list):
            return
        rivals = PriceList.objects.filter(buyer=None, currency=self.currency).exclude(pk=self.pk)
        for rival in rivals:
            if shared := [country for country in rival.territories if country in self.territories]:
                message = (
                    f"The price list {shown(rival.code)} already prices {', '.join(shared)} "
                    f"in {self.currency}. A buyer there would have two prices."
                )
                raise ValidationError({"territories": message})


class Rate(models.Model):
    article = article_key("rates")
    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="rates")
    # A code rather than a key, because a variant may price a unit that it inherits.
    unit = models.CharField(
        max_length=REFERENCE_CODE_LENGTH,
        blank=True,
        help_text="A logistics unit's code. Empty means the article itself.",
    )
    per = models.CharField(max_length=16, blank=True, help_text="For a price by measure.")
    price_quantity = decimal_field()
    min_quantity = decimal_field("minimum quantity")
    valid_from = models.DateField(null=True, blank=True)
    valid_to = models.DateField(null=True, blank=True)
    price = decimal_field()
    cost = decimal_field()
    retail_price = decimal_field()
    recommended_price = decimal_field()
    vat_percent = decimal_field("VAT (%)")
    on_request = models.BooleanField(null=True, blank=True)

    class Meta:
        # A sync asks which rates have started or ended since it last ran.
        indexes = [
            models.Index(
                fields=[end], name=f"rate_{end}", condition=models.Q(**{f"{end}__isnull": False})
            )
            for end in ("valid_from", "valid_to")
        ]
        constraints = [
            models.UniqueConstraint(
                "article",
                "price_list",
                "unit",
                Coalesce("min_quantity", Decimal(0)),
                Coalesce("valid_from", date.min),
                name="one_rate_a_list_unit_tier_and_start",
            ),
            models.CheckConstraint(
                condition=models.Q(valid_to__gte=models.F("valid_from")),
                name="rate_ends_after_it_starts",
            ),
            all_above_zero("rate_amounts_are_not_negative", *RATE_AMOUNTS, or_zero=True),
        ]

    def __str__(self) -> str:
        return f"{self.price_list} {self.unit}".strip()
