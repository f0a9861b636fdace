from django.core.exceptions import ValidationError
from django.db import models
from tree_queries.models import TreeNode
from tree_queries.query import TreeQuerySet

from catalog.documents.values import REFERENCE_CODE_LENGTH
from catalog.models.articles import article_key
from catalog.models.attributes import Attribute
from catalog.models.fields import (
    TranslatedField,
    metadata_field,
    validate_code,
    validate_key,
    validate_url,
)
from catalog.models.reference import NamedReference, ReferenceModel, ReferenceQuerySet


class CategoryTree(NamedReference):
    code = models.CharField(
        max_length=REFERENCE_CODE_LENGTH, unique=True, validators=[validate_key]
    )
    metadata = metadata_field()


class CategoryQuerySet(ReferenceQuerySet["Category"], TreeQuerySet):
    pass


CategoryManager = models.Manager.from_queryset(CategoryQuerySet)


class Category(NamedReference, TreeNode):
    identity = ("tree", "code")

    tree = models.ForeignKey(CategoryTree, models.PROTECT, related_name="categories")
    parent = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="children"
    )
    code = models.CharField(max_length=REFERENCE_CODE_LENGTH, validators=[validate_code])
    position = models.IntegerField(default=0)
    description = TranslatedField()
    picture_url = models.CharField(
        "picture URL", max_length=2000, blank=True, validators=[validate_url]
    )
    seo_title = TranslatedField("SEO title")
    seo_description = TranslatedField("SEO description")
    seo_keywords = TranslatedField("SEO keywords")
    metadata = metadata_field()
    former_codes = models.JSONField(
        default=list, blank=True, help_text="The codes that it had before it was renamed."
    )

    objects = CategoryManager()  # type: ignore[misc]

    class Meta:
        ordering = ["position", "code"]
        verbose_name_plural = "categories"
        constraints = [
            models.UniqueConstraint(fields=["tree", "code"], name="category_code_once_a_tree"),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")), name="category_is_not_its_own_parent"
            ),
        ]

    def clean(self) -> None:
        super().clean()
        if self.parent and self.parent.tree_id != self.tree_id:
            raise ValidationError({"parent": "The parent belongs to another tree."})


class Requirement(ReferenceModel):
    """An attribute that the articles in a category, or below it, need to be complete."""

    identity = ()

    category = models.ForeignKey(Category, models.CASCADE, related_name="requirements")
    attribute = models.ForeignKey(Attribute, models.PROTECT, related_name="requirements")

    class Meta:
        verbose_name = "required attribute"
        constraints = [
            models.UniqueConstraint(fields=["category", "attribute"], name="required_once")
        ]

    def __str__(self) -> str:
        return f"{self.category} requires {self.attribute}"


class ArticleCategory(models.Model):
    article = article_key("categories")
    category = models.ForeignKey(
        Category, models.PROTECT, related_name="assignments", db_index=False
    )

    class Meta:
        verbose_name_plural = "article categories"
        indexes = [models.Index(fields=["category", "article"], name="articles_of_a_category")]
        constraints = [
            models.UniqueConstraint("article", "category", name="category_once_an_article")
        ]

    def __str__(self) -> str:
        return str(self.category)
