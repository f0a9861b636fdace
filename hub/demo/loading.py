"""Loading the sample catalogue."""

from collections.abc import Iterable
from decimal import Decimal
from io import BytesIO

from django.db import transaction

from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Changeset
from catalog.writing import Origin, Source, WriteOptions, Writer, write_articles
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import changing_records
from hub.demo.articles import sample_articles
from hub.demo.reference import create_reference

ACTOR = "demo"


def is_loaded() -> bool:
    return Changeset.objects.filter(source=Source.IMPORT, actor=ACTOR).exists()


@transaction.atomic
def load_sample_catalogue() -> None:
    """Only once, so that a visitor's edits and removals stay."""
    if is_loaded():
        return
    recorder = Recorder(Origin(Source.IMPORT, ACTOR, "Sample catalogue"))
    with changing_records(recorder):
        create_reference()
    articles = sample_articles()
    Writer(recorder, WriteOptions(create_missing=True)).write(articles.values())
    rises = (
        f"{code},{Decimal(article['rates'][0]['price']) * Decimal('1.06'):.2f}".encode()
        for code, article in articles.items()
        if article.get("categories", {}).get("main") == ["citrus"]
    )
    _import("Citrus prices, up 6%", "citrus.csv", [b"code,rates.default.price", *rises])
    edit = {"code": "TEM-750", "labels": ["bestseller"], "ordering": {"lead_time_days": 1}}
    write_articles([edit], Origin(Source.ADMIN, ACTOR, "Edit TEM-750"))
    suggestion = {
        "code": "ALB-750",
        "description": {"en": "Peach, lemon peel and sea air. Good with shellfish."},
        "attributes": {"alcohol": "13"},
    }
    supplier = Origin(Source.API, "Bodega Lejana Drinks", "New vintage", needs_review=True)
    write_articles([suggestion], supplier)


def _import(title: str, name: str, lines: Iterable[bytes]) -> None:
    origin = Origin(Source.IMPORT, ACTOR, title)
    import_file(BytesIO(b"\n".join(lines)), ImportOptions(profile=""), origin, name=name)
