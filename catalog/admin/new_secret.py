"""Showing a new secret once. A message would pass through a cookie, so it gets a page."""

from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse

from catalog.admin.pages import list_crumb, page_context, url_of


def secret_page(request: HttpRequest, row: Model, secret: str, use: str) -> HttpResponse:
    """`use` is a sentence on what to do with it."""
    context = page_context(request, str(row), [list_crumb(type(row))])
    context |= {"secret": secret, "use": use, "row_url": url_of(row)}
    return TemplateResponse(request, "admin/new_secret.html", context)
