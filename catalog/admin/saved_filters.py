"""Saved filters. They are made in the article list, so that nobody writes their JSON."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from unfold.admin import ModelAdmin

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, Crumb, list_crumb, page
from catalog.admin.specs import described, filter_of, url_with_filter
from catalog.models import Article, SavedFilter
from catalog.problems import HubError, shown
from catalog.querying.filters import fields_used
from catalog.reference.snapshot import current_reference
from catalog.reference.uses import why_kept

add_to_menu(
    MenuEntry(
        "Catalogue",
        "Saved filters",
        "filter_alt",
        "admin:catalog_savedfilter_changelist",
        "catalog.view_savedfilter",
        order=70,
    )
)


class SavedFilterForm(forms.ModelForm):
    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name != self.instance.name and (why := why_kept(self.instance)):
            raise forms.ValidationError(why)
        return name


@admin.register(SavedFilter)
class SavedFilterAdmin(ModelAdmin):
    form = SavedFilterForm
    list_display = ["name", "selects"]
    fields = ["name", "selects"]
    readonly_fields = ["selects"]
    search_fields = ["name"]
    list_before_template = "admin/catalog/saved_filters_help.html"

    @admin.display(description="Selects")
    def selects(self, saved: SavedFilter) -> str:
        words = described(saved.filter, current_reference())
        return format_html(
            '<a class="hub-link" href="{}">{}</a>', url_with_filter(saved.filter), words
        )

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_deleted_objects(self, objs: Iterable[SavedFilter], request: HttpRequest) -> Any:
        *listed, _ = super().get_deleted_objects(objs, request)
        return *listed, [why for saved in objs if (why := why_kept(saved))]


class NameForm(forms.Form):
    name = forms.CharField(max_length=128)
    replace = forms.BooleanField(required=False, label="Replace the saved filter of this name")


@page("catalog/savedfilter/save/", "catalog_savedfilter_save")
class SaveFilter(AdminPage):
    permission_required = "catalog.add_savedfilter"
    template_name = "admin/catalog/save_filter.html"
    title = "Save this filter"

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.post(request)

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            spec = filter_of(request)
        except HubError as error:
            messages.error(request, str(error))
            return redirect(list_crumb(Article)[1])
        form = NameForm(request.POST or None)
        may_replace = request.user.has_perm("catalog.change_savedfilter")
        if not may_replace:
            del form.fields["replace"]
        if form.is_valid():
            name = form.cleaned_data["name"]
            if SavedFilter.objects.filter(name=name).exists() and not form.cleaned_data.get(
                "replace"
            ):
                form.add_error("name", "A saved filter has this name already.")
            elif form.cleaned_data.get("replace") and "saved" in fields_used(spec):
                form.add_error("name", "A filter that builds on a saved one needs a new name.")
            else:
                SavedFilter.objects.update_or_create(name=name, defaults={"filter": spec})
                messages.success(request, f"The filter {shown(name)} has been saved.")
                return redirect(url_with_filter(spec))
        return super().get(request, form=form, words=described(spec, current_reference()))
