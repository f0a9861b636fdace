"""The filters of the lists."""

from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters

from catalog.documents import values
from catalog.models import Article


class ArticleFilters(filters.FilterSet):
    search = filters.CharFilter(method="by_words")
    status = filters.MultipleChoiceFilter(choices=Article.Status.choices, distinct=False)
    gtin = filters.CharFilter(method="by_gtin")
    category = filters.CharFilter("categories__category__code", distinct=True)
    parent = filters.CharFilter("parent__code")
    updated_from = filters.IsoDateTimeFilter("updated_at", "gte")
    updated_to = filters.IsoDateTimeFilter("updated_at", "lte")

    def by_words(self, articles: QuerySet[Article], name: str, words: str) -> Any:
        for word in values.fold(words).split():
            articles = articles.filter(search_text__contains=word)
        return articles

    def by_gtin(self, articles: QuerySet[Article], name: str, gtin: str) -> Any:
        return articles.filter(gtin14=values.padded_gtin(gtin))
