"""Changes to an attribute that its values must follow. They happen wholly or not at all."""

from dataclasses import replace
from typing import Any

from catalog.documents.attributes import AttributeType
from catalog.models import Article, Attribute, AttributeOption
from catalog.problems import HubError, Refused, shown
from catalog.reference.uses import delete_unused
from catalog.writing import Origin, Report
from catalog.writing.reference_changes import (
    NotConverted,
    ReferenceWrite,
    changing_records,
    rewrite_values,
)


def change_type(code: str, new_type: str, origin: Origin, *, dry_run: bool = False) -> Report:
    """Convert every value, as one changeset. If the report names an article, nothing changed."""
    if new_type not in AttributeType.values or new_type == AttributeType.REFERENCE:
        raise HubError(f"Values cannot be converted to the type {shown(new_type)}.")
    try:
        with changing_records(origin, dry_run=dry_run) as write:
            attribute = _existing(write.before.attributes.get(code), "attribute", code)
            if attribute.type != new_type:
                Attribute.objects.filter(pk=attribute.pk).update(type=new_type, field="")
    except NotConverted as failure:
        return _refused(failure.report, dry_run)
    return _report(write, dry_run)


def merge_option(
    attribute: str, code: str, into: str | None, origin: Origin, *, dry_run: bool = False
) -> Report:
    """Give the option's articles the option `into`, or with None no value, and delete it."""

    def replaced(value: Any) -> Any:
        return [into if each == code else each for each in value] if type(value) is list else into

    try:
        with changing_records(origin, dry_run=dry_run) as write:
            options = write.before.options(attribute)
            option: AttributeOption = _existing(options.get(code), "option", code)
            if into is not None and _existing(options.get(into), "option", into) == option:
                raise HubError("An option cannot be merged into itself.")
            holders = Article.objects.filter(pk__in=option.values.values("article"))
            write.articles = rewrite_values([holders], {attribute: replaced}, write.recorder)
            delete_unused(option)
    except NotConverted as failure:
        return _refused(failure.report, dry_run)
    except Refused as refusal:
        raise HubError(str(refusal)) from None
    return _report(write, dry_run)


def _existing(row: Any, noun: str, code: str) -> Any:
    if row is None:
        raise HubError(f"There is no {noun} {shown(code)}.")
    return row


def _refused(report: Report, dry_run: bool) -> Report:
    held_back = report.updated + report.unchanged
    return Report(failed=report.failed, errors=report.errors, skipped=held_back, dry_run=dry_run)


def _report(write: ReferenceWrite, dry_run: bool) -> Report:
    return replace(write.articles, changeset=write.recorder.number(), dry_run=dry_run)
