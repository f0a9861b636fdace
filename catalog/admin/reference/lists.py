"""Parties, price lists and the simple lists."""

from typing import Any

from django.http import HttpRequest
from unfold.widgets import UnfoldAdminTextInputWidget

from catalog.admin.extensions import Spec
from catalog.admin.fields import WordsField
from catalog.admin.reference.base import MeaningForm, ReferenceAdmin, register
from catalog.models import Label, Language, Party, PriceList, Season, Warehouse


@register(Party, "domain", 10)
class PartyAdmin(ReferenceAdmin):
    list_display = ["title", "code", "is_supplier", "is_manufacturer", "is_buyer", "articles"]
    list_filter = ["is_supplier", "is_manufacturer", "is_buyer"]
    fields = None  # type: ignore[assignment]
    fieldsets = [
        (None, {"fields": ["code", "name", "is_supplier", "is_manufacturer", "is_buyer"]}),
        ("Identifiers", {"fields": ["gln", "duns", "vat_id"]}),
        ("Address", {"fields": ["street", "postal_code", "city", "country"]}),
        ("Contact", {"fields": ["contact", "phone", "email", "mailing_list", "website"]}),
        ("Presentation", {"fields": ["logo_url", "description"]}),
    ]

    def articles_filter(self, row: Party) -> Spec:
        return {"or": [{"supplier": row.code}, {"manufacturer": row.code}]}


@register(PriceList, "payments", 20)
class PriceListAdmin(ReferenceAdmin):
    list_display = ["title", "code", "currency", "buyer", "articles"]
    list_select_related = ["buyer"]
    form = MeaningForm
    fields = ["code", "name", "currency", "relabel", "buyer", "territories"]
    autocomplete_fields = ["buyer"]

    def articles_filter(self, row: PriceList) -> Spec:
        return {"rates.price_list": row.code}

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "territories":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        help_text = f"{db_field.help_text} Such as ES, PT."
        return WordsField(widget=UnfoldAdminTextInputWidget, help_text=help_text)


@register(Label, "sell", 50)
class LabelAdmin(ReferenceAdmin):
    def articles_filter(self, row: Label) -> Spec:
        return {"labels": row.code}


@register(Warehouse, "warehouse", 60)
class WarehouseAdmin(ReferenceAdmin):
    def articles_filter(self, row: Warehouse) -> Spec:
        return {"warehouses": row.code}


@register(Season, "calendar_month", 70)
class SeasonAdmin(ReferenceAdmin):
    def articles_filter(self, row: Season) -> Spec:
        return {"season": row.code}


@register(Language, "translate", 80)
class LanguageAdmin(ReferenceAdmin):
    fields = ["code"]

    def articles_filter(self, row: Language) -> Spec:
        return {f"name.{row.code}": {"empty": False}}
