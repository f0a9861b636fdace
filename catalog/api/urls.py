"""A code may hold slashes, so it always ends its address: nothing can follow it and clash."""

from django.urls import path

from catalog.api.routes import (
    article,
    article_lists,
    attachments,
    bulk,
    history,
    jobs,
    lookups,
    parts,
    reference,
)

urlpatterns = [
    path("articles/", article_lists.ArticleList.as_view()),
    path("articles/<path:code>/", article.ArticleView.as_view(), name="article"),
    path("bulk/articles/", bulk.BulkArticles.as_view()),
    path("fetch/articles/", article_lists.ArticleFetch.as_view()),
    path("search/articles/", article_lists.ArticleSearch.as_view()),
    path("history/articles/<path:code>/", history.ArticleHistory.as_view()),
    path("changes/", history.ChangeFeed.as_view()),
    path("logistics-units/", parts.LogisticsUnitList.as_view()),
    path("rates/", parts.RateList.as_view()),
    path("attachments/", attachments.Upload.as_view()),
    path("attachments/<path:name>", attachments.Download.as_view()),
    path("convert/", lookups.Conversions.as_view()),
    path("prices/", lookups.Prices.as_view()),
    path("prices/<path:code>/", lookups.ArticlePrice.as_view()),
    path("jobs/<int:id>/", jobs.JobView.as_view(), name="job"),
    *reference.urlpatterns,
]
