"""Loading and reading the baseline's tables."""

import csv
from decimal import Decimal

import tablib
from django.db import connection, transaction
from django.urls import path
from import_export import fields, resources, widgets
from import_export.instance_loaders import CachedInstanceLoader
from rest_framework import generics, pagination, serializers

from tests.benchmarks.catalogue import ATTRIBUTES
from tests.benchmarks.stock.models import Category, Product, Rate, Unit, Value


def parts_of(row):
    yield Unit, "case", "quantity", Decimal(row["logistics_units.case.quantity"])
    yield Rate, "base", "price", Decimal(row["rates.default.price"])
    yield Rate, "case", "price", Decimal(row["rates.default.case.price"])
    for name in ATTRIBUTES:
        yield Value, name, "value", row[f"attributes.{name}"]


class CategoryWidget(widgets.Widget):
    def __init__(self):
        super().__init__()
        self.known = {}

    def clean(self, value, row=None, **kwargs):
        if value not in self.known:
            self.known[value] = Category.objects.get_or_create(name=value)[0]
        return self.known[value]


class ProductResource(resources.ModelResource):
    category = fields.Field("category", "category", CategoryWidget())

    class Meta:
        model = Product
        fields = ("code", "name", "net_weight_kg", "category")
        import_id_fields = ("code",)
        clean_model_instances = True
        skip_diff = True

    def after_save_instance(self, instance, row, **kwargs):
        for model, key, field, value in parts_of(row):
            model.objects.update_or_create(product=instance, key=key, defaults={field: value})


class BulkProductResource(ProductResource):
    """Bulk mode never saves one instance, so the parts are upserted at the end."""

    class Meta:
        use_bulk = True
        clean_model_instances = False
        instance_loader_class = CachedInstanceLoader

    def after_save_instance(self, instance, row, **kwargs):
        pass

    def after_import(self, dataset, result, **kwargs):
        ids = dict(Product.objects.values_list("code", "id"))
        parts = {}
        for row in dataset.dict:
            for model, key, field, value in parts_of(row):
                part = model(product_id=ids[row["code"]], key=key, **{field: value})
                parts.setdefault((model, field), []).append(part)
        for (model, field), rows in parts.items():
            model.objects.bulk_create(
                rows, update_conflicts=True, unique_fields=["product", "key"], update_fields=[field]
            )


def load_with(resource, file):
    resource().import_data(
        tablib.Dataset().load(file, "csv"), raise_errors=True, use_transactions=True
    )


@transaction.atomic
def load_plainly(file):
    """The floor: no checks at all."""
    categories, products, parts = {}, [], {}
    for number, row in enumerate(csv.DictReader(file), 1):
        category = categories.setdefault(row["category"], len(categories) + 1)
        products.append((number, row["code"], row["name"], row["net_weight_kg"], category))
        for model, key, field, value in parts_of(row):
            parts.setdefault((model, field), []).append((number, key, str(value)))
    with connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO stock_category (name, id) VALUES (%s, %s)", list(categories.items())
        )
        cursor.executemany(
            "INSERT INTO stock_product (id, code, name, net_weight_kg, category_id) "
            "VALUES (%s, %s, %s, %s, %s)",
            products,
        )
        for (model, field), rows in parts.items():
            table = model._meta.db_table
            cursor.executemany(
                f"INSERT INTO {table} (product_id, key, {field}) VALUES (%s, %s, %s)", rows
            )


def nested(model, field):
    meta = type("Meta", (), {"model": model, "fields": ("key", field)})
    return type(f"{model.__name__}Serializer", (serializers.ModelSerializer,), {"Meta": meta})(
        many=True
    )


class ProductSerializer(serializers.ModelSerializer):
    category = serializers.StringRelatedField()
    unit_set = nested(Unit, "quantity")
    rate_set = nested(Rate, "price")
    value_set = nested(Value, "value")

    class Meta:
        model = Product
        exclude = ("id",)


class Pages(pagination.CursorPagination):
    ordering = "code"
    page_size = 1000


class Products(generics.ListAPIView):
    queryset = Product.objects.select_related("category").prefetch_related(
        "unit_set", "rate_set", "value_set"
    )
    serializer_class = ProductSerializer
    pagination_class = Pages


urlpatterns = [path("products/", Products.as_view())]
