from typing import Annotated, Literal

from pydantic import Field

from connectors.core.settings import Names, PlatformUrl, Required, Secret, Settings


class ConsentioSettings(Settings):
    base_url: PlatformUrl = Field("https://api.consentio.co", title="Base URL")
    workspace_id: Required = Field(title="Workspace ID")
    api_key: Secret = Field(title="API key")
    category_tree: Annotated[Required, Names("tree")] = Field(
        "main", description="The tree that gives the product kinds."
    )
    article_as_leaf: bool = Field(
        False, description="Add the article itself as the last level of its product kinds."
    )
    units_without_weight: Literal["block", "omit"] = Field(
        "block",
        description="Consentio needs each logistics unit's net weight. Where one is unknown, "
        "block the article, or send it and omit that unit.",
    )
    requests_per_minute: int = Field(
        120, ge=1, le=100_000, description="Consentio publishes no figure."
    )
