"""Loading the sample catalogue."""

from io import BytesIO

import orjson
from django.db import transaction

from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Changeset
from catalog.writing import Origin, Source, write_articles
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
    create_reference()
    file = BytesIO(b"\n".join(map(orjson.dumps, sample_articles().values())))
    origin = Origin(Source.IMPORT, ACTOR, "Sample catalogue")
    import_file(file, ImportOptions(profile=""), origin, name="sample-catalogue.jsonl")
    suggestion = {
        "code": "ALB-750",
        "description": {"en": "Peach, lemon peel and sea air. Good with shellfish."},
        "attributes": {"alcohol": "13"},
    }
    supplier = Origin(Source.API, "Bodega Lejana Drinks", "New vintage", needs_review=True)
    write_articles([suggestion], supplier)
