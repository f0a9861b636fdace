"""Search by code, name, brand, GTIN and supplier's code, ignoring case and accents."""

from django.db.models import Q, QuerySet

from catalog.documents.values import fold
from catalog.models import Article
from catalog.querying.search_index import candidates

MAX_WORDS = 12
MAX_WORD_LENGTH = 256


def search(articles: QuerySet[Article], text: str) -> QuerySet[Article]:
    """The articles in which every word of `text` is found, whole or as part of a word."""
    return articles.filter(matching(text))


def matching(text: str) -> Q:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    words = [word[:MAX_WORD_LENGTH] for word in fold(printable).split()[:MAX_WORDS]]
    return candidates(words) & Q(*(Q(search_text__contains=word) for word in words))
