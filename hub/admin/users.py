"""People and their roles, in unfold's style."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.http import HttpRequest
from unfold import forms
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from catalog.admin.navigation import MenuEntry, add_to_menu

add_to_menu(
    MenuEntry("Access", "Users", "person", "admin:auth_user_changelist", "auth.view_user", 10),
    MenuEntry("Access", "Roles", "badge", "admin:auth_group_changelist", "auth.view_group", 20),
)
admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, ModelAdmin):
    form = forms.UserChangeForm
    add_form = forms.UserCreationForm
    change_password_form = forms.AdminPasswordChangeForm
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "groups"]})]
    list_display = ["username", "email", "roles", "is_superuser", "is_active", "last_login"]
    filter_horizontal = ["user_permissions"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("groups")

    @admin.display(description="Roles")
    def roles(self, user: User) -> str:
        return ", ".join(group.name for group in user.groups.all())

    def formfield_for_manytomany(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name != "groups":
            return super().formfield_for_manytomany(db_field, request, **kwargs)
        return db_field.formfield(
            label="Roles",
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
            help_text="A viewer reads. A contributor's edits wait for review. A curator runs the "
            "catalogue. Pricing edits prices. An integrator runs connections and tokens.",
        )

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        # The admin is all that a person can log in to.
        obj.is_staff = obj.is_staff or not change
        super().save_model(request, obj, form, change)


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    pass
