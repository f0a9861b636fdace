from django.db import models

from catalog.documents.values import REFERENCE_CODE_LENGTH
from catalog.models.articles import MEASURED_FIELDS, Physical, article_key
from catalog.models.fields import all_above_zero, decimal_field


class LogisticsUnit(Physical):
    article = article_key("logistics_units")
    code = models.CharField(max_length=REFERENCE_CODE_LENGTH)
    type = models.CharField(max_length=256, blank=True, help_text="Such as case, crate or pallet.")
    quantity = decimal_field(required=True)
    # A code rather than a key, because a variant's unit may hold one that it inherits.
    contains = models.CharField(
        max_length=REFERENCE_CODE_LENGTH,
        blank=True,
        help_text="Another unit's code. Empty means the article itself.",
    )
    box_type = models.CharField(max_length=256, blank=True)
    pieces = decimal_field()

    class Meta:
        indexes = [models.Index(fields=["gtin14"], name="logistics_unit_gtin")]
        constraints = [
            models.UniqueConstraint("article", "code", name="logistics_unit_once_an_article"),
            models.CheckConstraint(
                condition=~models.Q(contains=models.F("code")),
                name="logistics_unit_does_not_hold_itself",
            ),
            all_above_zero(
                "logistics_unit_measures_are_positive", "quantity", "pieces", *MEASURED_FIELDS
            ),
        ]

    def __str__(self) -> str:
        return self.code
