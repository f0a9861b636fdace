import re

from babel import Locale
from django.core.exceptions import ValidationError
from django.db import models
from stdnum import ean, vatin

from catalog.documents import values
from catalog.models.fields import metadata_field, validate_code, validate_url
from catalog.models.reference import ReferenceModel
from catalog.problems import shown


def validate_gln(value: str) -> None:
    if not (re.fullmatch(r"[0-9]{13}", value) and ean.is_valid(value)):
        raise ValidationError(f"{shown(value)} is not a GLN: 13 digits with a right check digit.")


def validate_duns(value: str) -> None:
    if not re.fullmatch(r"[0-9]{9}", value):
        raise ValidationError(f"{shown(value)} is not a DUNS number: 9 digits, zeros included.")


def validate_vat_id(value: str) -> None:
    if not vatin.is_valid(value):
        raise ValidationError(f"{shown(value)} is not a valid VAT id with its country prefix.")


def validate_country(value: object) -> None:
    if not (isinstance(value, str) and value.isalpha() and value in Locale("en").territories):
        raise ValidationError(f"{shown(value)} is not a two-letter country code, such as ES.")


class Party(ReferenceModel):
    """A supplier, a manufacturer or a buyer. One company may be several of them."""

    code = models.CharField(
        max_length=values.REFERENCE_CODE_LENGTH, unique=True, validators=[validate_code]
    )
    name = models.CharField(max_length=256, blank=True)
    is_supplier = models.BooleanField("supplier", default=False)
    is_manufacturer = models.BooleanField("manufacturer", default=False)
    is_buyer = models.BooleanField("buyer", default=False)
    gln = models.CharField("GLN", max_length=13, blank=True, validators=[validate_gln])
    duns = models.CharField("DUNS", max_length=9, blank=True, validators=[validate_duns])
    vat_id = models.CharField("VAT id", max_length=32, blank=True, validators=[validate_vat_id])
    street = models.CharField(max_length=256, blank=True)
    postal_code = models.CharField(max_length=32, blank=True)
    city = models.CharField(max_length=128, blank=True)
    country = models.CharField(max_length=2, blank=True, validators=[validate_country])
    contact = models.CharField("contact person", max_length=256, blank=True)
    phone = models.CharField(max_length=64, blank=True)
    email = models.EmailField(blank=True)
    mailing_list = models.TextField(blank=True, help_text="Addresses, separated by semicolons.")
    website = models.CharField(max_length=2000, blank=True)
    logo_url = models.CharField("logo URL", max_length=2000, blank=True, validators=[validate_url])
    description = models.TextField(blank=True)
    metadata = metadata_field()

    class Meta:
        ordering = ["code"]
        verbose_name_plural = "parties"

    def __str__(self) -> str:
        return self.name or self.code
