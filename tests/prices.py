"""Short ways to state a rate and to ask for a price."""

from tests.api.conftest import api_with


def rate(price=None, **fields):
    return {"price_list": "default", **({"price": price} if price else {}), **fields}


def asked(code, *names, **question):
    """What the API's price look-up answers: the price, or the amounts named."""
    answer = api_with("read").get(f"prices/{code}/", **question).json()
    return tuple(answer.get(name) for name in names) if names else answer.get("price")
