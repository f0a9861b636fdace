"""One article: read, replace, merge and deactivate."""

from typing import Any

import orjson
from django.urls import reverse
from django.utils.http import parse_etags
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api import history
from catalog.api.addressing import Found, no_article
from catalog.api.errors import ApiError
from catalog.api.openapi import operation, ref
from catalog.api.queries import ViewQuery, WriteQuery, counter
from catalog.api.showing import COLUMNS, Showing
from catalog.api.views import HubView
from catalog.api.writes import Write
from catalog.documents.schema import Values
from catalog.problems import Problem, Refused, shown
from catalog.querying.lineage import renamed
from catalog.writing import Entry, Mode, Report

_WRITE: dict[str, Any] = {"query": WriteQuery, "errors": (409, 412)}
_ARTICLE_OR_REPORT = {"anyOf": [ref("Article"), ref(Report)]}


class ReadQuery(ViewQuery):
    revision = counter("The article as it was at this revision of the catalogue.")


@extend_schema(tags=["articles"])
class ArticleView(HubView):
    @operation(
        "read_an_article",
        query=ReadQuery,
        headers=["If-None-Match"],
        replies={200: ref("ShownArticle"), 304: None},
        errors=(409, 410),
    )
    def get(self, request: Request, code: str) -> Response:
        """Percent-encode the code. A former code leads to the article that has it."""
        showing = Showing.asked(self.access, self.query)
        if "revision" in self.query:
            row = history.row_at(self.access, code, self.query["revision"])
            return Response(showing.articles([row], self.query["revision"])[0])
        response = self._reply(code, showing)
        if showing.follows_version and self._has_tag("If-None-Match", response["ETag"]):
            return Response(status=304, headers={"ETag": response["ETag"]})
        return response

    @operation(
        "replace_an_article",
        body=ref("ArticleInput"),
        headers=["If-Match", "If-None-Match"],
        replies={200: _ARTICLE_OR_REPORT, 201: ref("Article"), 202: ref(Report)},
        **_WRITE,
    )
    def put(self, request: Request, code: str) -> Response:
        """The document becomes the article, which is created if it is new."""
        report = self._write(code, self._document(code), Mode.REPLACE)
        return _unwritten(report) or self._written(code, report)

    @operation(
        "merge_into_an_article",
        body=ref("ArticleInput"),
        headers=["If-Match"],
        replies={200: _ARTICLE_OR_REPORT, 202: ref(Report)},
        **_WRITE,
    )
    def patch(self, request: Request, code: str) -> Response:
        """What is given wins, what is absent stays, and null clears."""
        report = self._write(code, self._document(code), Mode.MERGE)
        return _unwritten(report) or self._written(code, report)

    @operation(
        "deactivate_an_article",
        headers=["If-Match"],
        replies={200: ref(Report), 202: ref(Report), 204: None},
        **_WRITE,
    )
    def delete(self, request: Request, code: str) -> Response:
        """The article turns inactive, and is withdrawn wherever it was sent."""
        report = self._write(code, {"status": "inactive"}, Mode.MERGE)
        return _unwritten(report) or Response(status=204)

    def _reply(self, code: str, showing: Showing | None = None, status: int = 200) -> Response:
        hub_code, *row = Found(self.access, [code], ["code", *COLUMNS])[code]
        headers = {"ETag": f'"{row[1]}"'}
        if hub_code != code:
            headers["Content-Location"] = reverse("api:article", args=[hub_code])
        (article,) = (showing or Showing(self.access)).articles([row])
        return Response(article, status, headers=headers)

    def _written(self, code: str, report: Report) -> Response:
        response = self._reply(code, status=201 if report.created else 200)
        if report.warnings:
            # The article is still the stored JSON text.
            article = orjson.loads(orjson.dumps(response.data))
            response.data = article | {"warnings": report.as_json()["warnings"]}
        return response

    def _document(self, code: str) -> Values:
        document, field = self.body(), self.access.code_field
        if not isinstance(document, dict):
            raise Refused(Problem((), "The body must be one article document.", "malformed"))
        if str(document.get(field, code)).strip() != code:
            message = f"The address says {shown(code)}, but the body {shown(document[field])}."
            raise Refused(Problem((field,), message))
        return document

    def _write(self, code: str, document: Values, mode: Mode) -> Report:
        field = self.access.code_field
        if code != code.strip():
            raise Refused(Problem((field,), "A code cannot start or end with a space."))
        current, version = Found(self.access, [code], [field, "version"]).get(code) or (code, 0)
        if current != code and (self.access.supplier or not renamed([code])):
            message = f"This is a former code of {shown(current)}. Use that code."
            raise Refused(Problem(("code",), message, "merged"))
        if not version and mode is Mode.MERGE:
            raise no_article(code)
        query = {**self.query, "mode": mode, "new": "skip" if mode is Mode.MERGE else "add"}
        write = Write(self.access, query, f"{self.request.method} {shown(code)}")
        report = write.entries([Entry({**document, field: code}, version=self._required(version))])
        if report.errors:
            raise ApiError(report.errors)
        return report

    def _required(self, version: int) -> int | None:
        """The version that the write must still find under its lock, if the caller cares."""
        headers, tag = self.request.headers, f'"{version}"'
        if "If-Match" in headers and not (version and self._has_tag("If-Match", tag)):
            state = f"is at version {version}, with the ETag {tag}" if version else "does not exist"
            raise Refused(Problem(("version",), f"The article {state}. Read it again.", "stale"))
        if version and self._has_tag("If-None-Match", tag):
            raise Refused(Problem(("version",), "The article exists already.", "stale"))
        cares = headers.get("If-Match", "*") != "*" or "If-None-Match" in headers
        return version if cares else None

    def _has_tag(self, header: str, tag: str) -> bool:
        # A proxy that compresses replies marks their tags as weak.
        return not {tag, f"W/{tag}", "*"}.isdisjoint(
            parse_etags(self.request.headers.get(header, ""))
        )


def _unwritten(report: Report) -> Response | None:
    """A dry run, or a change that waits for review, has a report to show and no article."""
    if report.dry_run or report.proposed:
        return Response(report.as_json(), 200 if report.dry_run else 202)
    return None
