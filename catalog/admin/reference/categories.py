"""Categories: their form, and the tree that takes the place of their list."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from catalog.admin.extensions import Spec
from catalog.admin.fields import CodesField, picker
from catalog.admin.reference.base import ReferenceAdmin, register
from catalog.admin.reference.tree import TreePage, tree_url
from catalog.documents.schema import MAIN_TREE
from catalog.models import Attribute, Category, CategoryTree, Requirement
from catalog.problems import shown
from catalog.reference.snapshot import current_reference


@register(CategoryTree, "forest", 40)
class CategoryTreeAdmin(ReferenceAdmin):
    def articles_filter(self, row: CategoryTree) -> Spec:
        return {f"categories.{row.code}": {"empty": False}}


class CategoryForm(forms.ModelForm):
    tree: CategoryTree
    """That of a new category. The admin sets it."""

    required_attributes = forms.Field(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        category, reference = self.instance, current_reference()
        if category.pk:
            self.initial["parent"] = category.parent and category.parent.code
            required = category.requirements.values_list("attribute__code", flat=True)
            self.initial["required_attributes"] = list(required)
        else:
            category.tree = self.tree
        if "parent" in self.fields:
            self.fields["parent"] = forms.ModelChoiceField(
                category.tree.categories.all(),
                to_field_name="code",
                required=False,
                widget=picker("category", category.tree.code, reference),
                help_text="Change it to move the category, with all that is below it.",
            )
        self.fields["required_attributes"] = CodesField(
            "attribute",
            reference,
            help_text="Articles here, or in a category below, need these to be complete.",
        )

    def clean_code(self) -> str:
        # The tree is not a field of this form, so Django leaves the pair unchecked.
        code: str = self.cleaned_data["code"]
        if self.instance.tree.categories.filter(code=code).exists():
            raise forms.ValidationError("Another category in this tree has this code.")
        if (renamed := current_reference().category_code(self.instance.tree.code, code)) != code:
            raise forms.ValidationError(
                f"This is a former code of {shown(renamed)}, and leads there."
            )
        return code


@register(Category, "account_tree", 20, "Catalogue")
class CategoryAdmin(ReferenceAdmin):
    form = CategoryForm
    fields = [
        *("code", "name", "parent", "position", "required_attributes"),
        *("description", "picture_url", "seo_title", "seo_description", "seo_keywords"),
    ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return TreePage.as_view(extra_context={"can_import": self.has_import_permission(request)})(
            request
        )

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.has_add_permission(request) and self._tree(request) is None:
            messages.info(
                request, f"Add a category tree first. The usual one has the code {MAIN_TREE}."
            )
            return redirect("admin:catalog_categorytree_add")
        return super().add_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        form.tree = self._tree(request)
        return form

    def _tree(self, request: HttpRequest) -> CategoryTree | None:
        trees = current_reference().trees
        return trees.get(request.GET.get("tree", MAIN_TREE)) or next(iter(trees.values()), None)

    @admin.display(description="Required attributes")
    def required_attributes(self, category: Category) -> str:
        """For those who may only read the form."""
        return ", ".join(map(str, Attribute.objects.filter(requirements__category=category)))

    def save_record(self, obj: Category, form: Any) -> None:
        super().save_record(obj, form)
        wanted = Attribute.objects.filter(code__in=form.cleaned_data["required_attributes"])
        obj.requirements.exclude(attribute__in=wanted).delete()
        missing = wanted.exclude(requirements__category=obj)
        Requirement.objects.bulk_create(
            Requirement(category=obj, attribute=each) for each in missing
        )

    def response_post_save_change(self, request: HttpRequest, obj: Category) -> HttpResponse:
        return redirect(tree_url(obj))

    response_post_save_add = response_post_save_change
