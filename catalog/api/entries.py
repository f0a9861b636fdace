"""Checking the JSON bodies that are not article documents."""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from catalog.documents.validation import as_problem
from catalog.problems import Problem, Refused

_Shape = TypeVar("_Shape")


def checked(shape: type[_Shape], given: Any) -> _Shape:
    """`given` in canonical form, as the TypedDict `shape` describes it. Null means absent."""
    if isinstance(given, dict):
        given = {key: value for key, value in given.items() if value is not None}
    try:
        valid: _Shape = _adapter(shape).validate_python(given)  # type: ignore[arg-type]
    except ValidationError as error:
        raise Refused(*(as_problem(detail, given) for detail in error.errors())) from None
    return valid


def as_list(body: Any) -> list[Any]:
    if not isinstance(body, list):
        raise Refused(Problem((), "The body must be a JSON array.", "malformed"))
    return body


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)
