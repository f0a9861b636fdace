from typing import Literal

from pydantic import Field

from connectors.core.settings import PlatformUrl, Required, Secret, Settings


class ConsignlySettings(Settings):
    base_url: PlatformUrl = Field("https://api.consignlyhq.com", title="Base URL")
    token_url: PlatformUrl = Field(
        "https://identity.consignlyhq.com/connect/token", title="Token URL"
    )
    partner_id: Required = Field(title="Partner ID", description="The client whose products come.")
    client_id: Required = Field(title="Client ID")
    client_secret: Secret
    scope: str = Field("", description="The scopes to ask for. Empty asks for none by name.")
    weight: Literal["gross", "net"] = Field(
        "gross", description="Consignly has one weight. Which of the hub's two it is."
    )
    status_parameter: Literal["ProductStatus", "Status"] = Field(
        "ProductStatus", description="The list's status filter. The reference gives both names."
    )
    requests_per_minute: int = Field(
        600, ge=1, le=100_000, description="The whole organisation shares 3,000."
    )
