import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, field_validator

from connectors.core.settings import Names, PlatformUrl, Required, Secret, Settings, from_json


def _currency(value: str) -> str:
    if not re.fullmatch(r"([A-Z]{3})?", value):
        raise ValueError("Give a currency's three capital letters, such as EUR.")
    return value


Currency = Annotated[str, AfterValidator(_currency)]


class Customer(Settings):
    """What is left empty is taken from the connection."""

    model_config = ConfigDict(title="customer")

    customer_number: Required
    price_list: Annotated[str, Names("price_list")] = ""
    currency: Currency = ""
    supplier_outlet_id: str = Field(default="", title="Supplier outlet ID")
    filter: Annotated[dict[str, Any], Names("filter")] = Field(default={}, title="Articles")


class ApicbaseSettings(Settings):
    base_url: PlatformUrl = Field("https://api.apicbase.com/api/v2", title="Base URL")
    token_url: PlatformUrl = Field("https://api.apicbase.com/oauth/token/", title="Token URL")
    client_id: Required = Field(title="Client ID")
    client_secret: Secret
    customer_number: Required = Field(description="The customer, or an assortment that many share.")
    price_list: Annotated[Required, Names("price_list")] = Field(
        description="Only its prices are sent, never a cost."
    )
    currency: Currency = Field(
        "", description="A file names no currency. Give one, such as EUR, to block any other."
    )
    supplier_outlet_id: str = Field(
        "", title="Supplier outlet ID", description="Your distribution centre, if you have several."
    )
    customers: Annotated[list[Customer], from_json] = Field(
        [],
        title="Further customers",
        description="Each gets its own file. What a row leaves empty is taken from the connection. "
        "List the connection's own number to give that customer fewer articles.",
    )
    package_form: Literal["nested", "string"] = Field(
        "nested", description='The string form is "6 x 2 kg", and has room for one GTIN only.'
    )
    without_content: Literal["piece", "block"] = Field(
        "piece", description="Send an article with no content or weight as one piece, or block it."
    )
    alphanumeric_ids: bool = Field(
        False,
        title="Alphanumeric IDs",
        description="Send a digest in place of any id that is not all letters and digits.",
    )
    suppliers_path: str = Field(
        "integrations/suppliers",
        pattern=r"^[\w/-]+$",
        description="Where files/ and customers/ are, under the base URL.",
    )
    requests_per_minute: int = Field(100, ge=1, le=100_000, description="Apicbase allows 100.")

    @field_validator("customers")
    @classmethod
    def _each_once(cls, customers: list[Customer]) -> list[Customer]:
        if len({each.customer_number for each in customers}) < len(customers):
            raise ValueError("A customer number is listed twice. Keep one.")
        return customers

    def every_customer(self) -> dict[str, Customer]:
        """By number. Listing the connection's own number gives that customer a filter too."""
        shared = self.model_dump(include={"price_list", "currency", "supplier_outlet_id"})
        return {
            each.customer_number: Customer(**shared | each.model_dump(exclude_defaults=True))
            for each in (Customer(customer_number=self.customer_number), *self.customers)
        }

    def borrows_list(self, customer: Customer) -> bool:
        """Whether it is a further customer that names no price list."""
        number = customer.customer_number
        return number != self.customer_number and any(
            each.customer_number == number and not each.price_list for each in self.customers
        )
