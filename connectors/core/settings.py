"""The base of each platform's settings. A `SecretStr` field is stored encrypted."""

from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, SecretStr

from catalog.documents import values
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

    def secrets(self) -> dict[str, str]:
        return {name: getattr(self, name).get_secret_value() for name in self.secret_names()}

    def public(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=set(self.secret_names()), exclude_unset=True)
