from typing import Annotated, Literal

from pydantic import Field

from connectors.core.settings import Names, PlatformUrl, Required, Secret, Settings


class B2MarketSettings(Settings):
    base_url: PlatformUrl = Field(
        "https://b2market.es/api/database/v1", title="Base URL", description="The data root."
    )
    login_url: PlatformUrl = Field("https://b2market.es/api/login", title="Login URL")
    username: Required
    password: Secret
    company_id: Required = Field(
        title="Company ID", description="The company that the products belong to."
    )
    warehouse: Required = Field(
        description="The idRemote of B2Market's warehouse for variants that name none."
    )
    price_lists: Annotated[str, Names("price_list", several=True)] = Field(
        "", description="The hub's price lists to send, with commas between. Empty sends all."
    )
    languages: Annotated[str, Names("language", several=True)] = Field(
        "", description="The hub's languages to send, with commas between. Empty sends all."
    )
    without_price: Literal["send", "block"] = Field(
        "send", description="What happens to an article that has no price today."
    )
    unmapped_images: Literal["send", "omit"] = Field(
        "send",
        description="A picture with no mapping goes if B2Market holds one with its file name, or "
        "is always left out.",
    )
    name_in_observations: bool = Field(
        True,
        description="B2Market never gives a title back, so the name is kept in the observations "
        "too. Turn this off if you use them for something else.",
    )
    product_ids: Literal["remote", "local"] = Field(
        "remote",
        title="Product IDs",
        description="Name a product by its idRemote, or look up B2Market's own id first.",
    )
    page_size: int = Field(100, ge=1, le=10_000, description="B2Market publishes no limit.")
    message_size: int = Field(500, ge=1, le=500, description="The most rows in one write.")
    requests_per_minute: int = Field(
        300, ge=1, le=100_000, description="B2Market publishes no figure."
    )

    def sends(self, kind: Literal["price_lists", "languages"], code: str) -> bool:
        chosen: str = getattr(self, kind)
        return not chosen or code in (each.strip() for each in chosen.split(","))
