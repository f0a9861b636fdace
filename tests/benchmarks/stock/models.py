from django.db import models


class Category(models.Model):
    name = models.CharField(max_length=256, unique=True)

    def __str__(self):
        return self.name


class Product(models.Model):
    code = models.CharField(max_length=256, unique=True)
    name = models.CharField(max_length=256)
    net_weight_kg = models.DecimalField(max_digits=12, decimal_places=3)
    category = models.ForeignKey(Category, models.PROTECT)

    def __str__(self):
        return self.code


class Part(models.Model):
    product = models.ForeignKey(Product, models.CASCADE)
    key = models.CharField(max_length=128)

    class Meta:
        abstract = True
        unique_together = [("product", "key")]

    def __str__(self):
        return self.key


class Unit(Part):
    quantity = models.DecimalField(max_digits=12, decimal_places=3)


class Rate(Part):
    price = models.DecimalField(max_digits=12, decimal_places=2)


class Value(Part):
    value = models.CharField(max_length=256)
