"""A code may hold slashes, so it always ends its address: nothing can follow it and clash."""

from django.urls import path

from catalog.api.routes import article, article_lists, bulk

urlpatterns = [
    path("articles/", article_lists.ArticleList.as_view()),
    path("articles/<path:code>/", article.ArticleView.as_view(), name="article"),
    path("bulk/articles/", bulk.BulkArticles.as_view()),
]
