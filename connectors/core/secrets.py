"""Secrets at rest."""

import base64
import hashlib
from collections.abc import Collection, Iterable

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.apps import apps
from django.conf import settings
from django.db import models, transaction

from connectors.core.failures import Misconfigured


class SealedField(models.TextField):
    """Holds what `seal` returned. Its own type lets `reseal_all` find every secret."""


def keys() -> list[str]:
    """The first encrypts, and all of them decrypt."""
    earlier = map(str, settings.SECRET_KEY_FALLBACKS)
    return [*settings.HUB_ENCRYPTION_KEYS, settings.SECRET_KEY, *earlier]


def _cipher(other_keys: Iterable[str] = ()) -> MultiFernet:
    texts = (f"masterdata-hub secrets {key}" for key in [*keys(), *other_keys])
    digests = (hashlib.sha256(text.encode()).digest() for text in texts)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(digest)) for digest in digests])


def seal(secret: str) -> str:
    return _cipher().encrypt(secret.encode()).decode()


def unseal(sealed: str, other_keys: Iterable[str] = ()) -> str:
    try:
        return _cipher(other_keys).decrypt(sealed).decode()
    except InvalidToken:
        raise Misconfigured(
            "A stored secret cannot be read with this hub's keys. "
            "Restore the earlier key, or enter the secret again."
        ) from None


@transaction.atomic
def reseal_all(other_keys: Collection[str] = (), *, strict: bool = True) -> int:
    """Encrypt every stored secret with the first key, so that the others can be dropped.

    Unless `strict`, a secret that no key opens is left as it is.
    """
    count = 0
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if isinstance(field, SealedField):
                rows = model._base_manager.exclude(**{field.name: ""})
                for pk, sealed in rows.select_for_update().values_list("pk", field.name):
                    try:
                        secret = unseal(sealed, other_keys)
                    except Misconfigured:
                        if strict:
                            raise
                    else:
                        count += rows.filter(pk=pk).update(**{field.name: seal(secret)})
    return count
