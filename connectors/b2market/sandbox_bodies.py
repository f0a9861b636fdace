"""The request bodies that B2Market's reference describes, for the sandbox to check."""

from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, model_validator

Id = Annotated[str, Field(min_length=1)]
PriceText = Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?$")]


class Body(BaseModel):
    """A default marks a parameter that may be left out. None may be null."""

    model_config = ConfigDict(extra="forbid", strict=True)


class Translation(Body):
    languageId: Id
    productTitle: str
    productDescription: str


class CharacteristicType(Body):
    id: Id


class Characteristic(Body):
    characteristicId: Id
    subsetValueId: Id


class Warehouse(Body):
    idRemote: Id


class Item(Body):
    itemId: Id


class RateInText(Body):
    rateId: Id
    price: PriceText
    pvp: PriceText = ""
    pvpr: PriceText = ""


class RateInNumbers(Body):
    rateId: Id
    price: int | Decimal
    pvp: int | Decimal
    pvpr: int | Decimal


class NewGeneric(Body):
    idRemote: Id
    companyId: Id
    reference: Id
    observations: str
    blocked: bool
    active: bool
    characteristicTypes: list[CharacteristicType] = []
    languages: list[Translation] = []
    itemId: Id = ""


class NewVariant(Body):
    idRemote: Id
    productGenericId: Id
    reference: Id
    warehouses: list[Warehouse] = Field(min_length=1)
    characteristics: list[Characteristic] = Field(min_length=1)
    blocked: bool
    active: bool
    observations: str = ""
    sku: str = ""
    seasonId: Id = ""
    rates: list[RateInText] = []
    languages: list[Translation] = []
    items: list[Item] = []


class NewRate(RateInText):
    productId: Id


class GenericUpdate(Body):
    productId: Id
    companyId: Id = ""
    reference: Id = ""
    observations: str = ""
    blocked: bool = False
    active: bool = False
    languages: list[Translation] = []
    itemId: Id = ""


class VariantUpdate(Body):
    productId: Id
    active: bool = False
    sku: str = ""
    seasonId: Id = ""
    warehouses: list[Warehouse] = []
    characteristics: list[Characteristic] = []
    rates: list[RateInNumbers] = []
    languages: list[Translation] = []
    items: list[Item] = []


class RateUpdate(NewRate):
    price: PriceText = ""

    @model_validator(mode="after")
    def _has_a_price(self) -> "RateUpdate":
        if not (self.price or self.pvp):
            raise ValueError("price or pvp is needed")
        return self


BODIES: dict[str, type[Body]] = {
    "createGenericProduct": NewGeneric,
    "createVariantProduct": NewVariant,
    "createProductRate": NewRate,
    "updateGenericProduct": GenericUpdate,
    "updateVariantProduct": VariantUpdate,
    "updateProductRate": RateUpdate,
}
