"""Work that lasts long enough to be interrupted, and what must be true afterwards."""

from django.core.files.base import ContentFile

from catalog.files.jobs import enqueue_import
from catalog.files.options import ImportOptions
from catalog.models import Article, Job, LogisticsUnit, Rate, Revision
from catalog.writing.verify import verify
from tests.processes import eventually

ROWS = 8000


def price_list(rows=ROWS, prefix="A"):
    lines = (f"{prefix}{n},Rice {n},Pantry,6 x 500 g,{n % 90 + 1}.25\n" for n in range(rows))
    return f"code,name,category,pack,rates.default.price\n{''.join(lines)}".encode()


def queue_import(rows=ROWS, prefix="A"):
    return enqueue_import(ContentFile(price_list(rows, prefix), "list.csv"), ImportOptions(), "ana")


def whole_articles():
    """How many articles of a price list there are, each with all its parts and one revision."""
    assert list(verify()) == []
    [count] = {model.objects.count() for model in (Article, LogisticsUnit, Rate, Revision)}
    return count


def ended(job):
    return eventually(lambda: Job.objects.exclude(status__in=Job.OPEN).filter(pk=job.pk).first())
