"""The base of each platform's settings. A `SecretStr` field is stored encrypted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, SecretStr

from catalog.documents import values
from catalog.querying.mentions import swapped_filter
from catalog.reference.mentions import Swap
from catalog.reference.snapshot import Ref
from connectors.core import wire
from connectors.core.http import is_loopback


def _platform_url(value: str) -> str:
    parts = urlsplit(values.url(value))
    if parts.username or parts.password or parts.query or parts.fragment:
        raise ValueError("The address must hold no login, query or fragment.")
    if parts.scheme != "https" and not is_loopback(value):
        raise ValueError("Plain http:// is allowed to this machine only. Use https://.")
    if parts.port == 0:
        raise ValueError("The address has no usable port.")
    return value


PlatformUrl = Annotated[str, AfterValidator(_platform_url)]
Secret = Annotated[SecretStr, Field(min_length=1)]
Required = Annotated[str, Field(min_length=1), AfterValidator(values.code)]


def _parsed(value: Any) -> Any:
    try:
        return wire.loads(value) if isinstance(value, str) else value
    except ValueError as error:
        raise ValueError(f"This must be JSON: {error}.") from None


from_json = BeforeValidator(_parsed)
"""For a list or an object, which the command line gives as text."""


@dataclass(frozen=True)
class Names:
    """In `Annotated`: the setting holds the code of a record, which then counts as in use."""

    kind: str
    """Of reference data, such as `price_list`; or `filter`, for a filter of articles."""
    several: bool = False
    """It holds codes with commas between."""

    def swapped(self, value: Any, swap: Swap) -> Any:
        if self.kind == "filter":
            return swapped_filter(value, swap)
        codes = [each.strip() for each in value.split(",")] if self.several else [value]
        swapped = [swap(Ref(self.kind, code)) for code in codes]
        return value if swapped == codes else ",".join(swapped)


class Settings(BaseModel):
    """Each field's `description` is its help text, in the admin and on the command line."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        hide_input_in_errors=True,
    )

    @classmethod
    def secret_names(cls) -> list[str]:
        return [name for name, field in cls.model_fields.items() if field.annotation is SecretStr]

    @classmethod
    def swapped(cls, stored: Mapping[str, Any], swap: Swap) -> dict[str, Any]:
        """Stored settings, with the codes that they name swapped. A default names nothing."""
        result = dict(stored)
        for name, field in cls.model_fields.items():
            if (value := stored.get(name, field.default)) == field.default:
                continue
            for mark in field.metadata:
                if isinstance(mark, Names):
                    result[name] = mark.swapped(value, swap)
            for item in get_args(field.annotation) if isinstance(value, list) else ():
                if isinstance(item, type) and issubclass(item, Settings):
                    result[name] = [item.swapped(each, swap) for each in value]
        return result

    def secrets(self) -> dict[str, str]:
        return {name: getattr(self, name).get_secret_value() for name in self.secret_names()}

    def public(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=set(self.secret_names()), exclude_unset=True)
