from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from catalog.documents import values
from connectors.core.settings import Names, PlatformUrl, Required, Secret, Settings, from_json

EtimVersion = Literal["6", "7", "8", "9"]
_PUBLIC_ROOT = "https://repozytorium-zhi.org.pl/api"
_PriceList = Annotated[str, AfterValidator(values.key), Names("price_list")]


class ZhiSettings(Settings):
    base_url: PlatformUrl = Field(
        _PUBLIC_ROOT, title="Base URL", description="It ends in your company's API identifier."
    )
    username: Required
    password: Secret
    as_supplier: str = Field(
        "",
        pattern="^[A-Za-z0-9_-]{0,16}$",
        description="A supplier's identifier on ZHI. Article codes are then that supplier's own.",
    )
    long_identifiers: Literal["map", "block"] = Field(
        "map",
        description="For reference data whose code ZHI does not allow: map it to a stable short "
        "identifier, or block its articles. An article's own code is never changed unasked.",
    )
    price_list: _PriceList = Field("default", description="The list prices that have no territory.")
    net_price_list: _PriceList = Field(
        "zhi-net", description="The customer-specific prices for those."
    )
    all_reference_data: bool = Field(
        False, description="Send all reference data, not only what is used or was pulled."
    )
    files_url: Annotated[str, AfterValidator(lambda url: url and values.url(url))] = Field(
        "",
        title="Files URL",
        description="Where the hub's uploads are published. Without it, none is sent.",
    )
    pull_filter: Annotated[dict[str, Any], from_json] = Field(
        {}, description="ZHI's own product filter, as JSON. It narrows every pull."
    )
    etim_version: EtimVersion = Field(
        "9", title="ETIM version", description="The version in which a new product is read."
    )
    requests_per_day: int = Field(10_000, ge=1, description="ZHI publishes no figure.")
    requests_per_minute: int = Field(600, ge=1, le=100_000)

    @property
    def lacks_api_identifier(self) -> bool:
        return self.base_url.rstrip("/") == _PUBLIC_ROOT
