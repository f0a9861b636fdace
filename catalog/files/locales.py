"""Another system's locales, such as `en_US`, as the hub's languages."""

from collections import defaultdict
from collections.abc import Iterable

from babel.core import get_global

from catalog.documents import values
from catalog.reference.snapshot import Reference

LOCALE = r"[a-z]{2,3}(?:_[A-Z][a-z]{3})?_[A-Z]{2}"


def languages_of(locales: Iterable[str], reference: Reference) -> dict[str, str]:
    """A locale keeps its region only if the hub has that one, or to tell it from another.

    Of `en_US` and `en_GB`, the language's usual region becomes `en`, and the other `en-GB`.
    """
    by_language = defaultdict(list)
    for locale in sorted(set(locales)):
        by_language[locale.partition("_")[0]].append(locale)
    languages = {}
    for language, listed in by_language.items():
        for locale in listed:
            languages[locale] = values.language("-".join(locale.split("_")[:2]))
        usual = str(get_global("likely_subtags").get(language, ""))[-2:]
        if free := [locale for locale in listed if languages[locale] not in reference.languages]:
            languages[min(free, key=lambda locale: not locale.endswith(usual))] = language
    return languages
