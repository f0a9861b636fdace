"""Many lists have no column called Name: what they call the description is the name."""

from itertools import islice

from django.conf import settings

from catalog.files.incoming import Incoming
from catalog.files.mapping import Mapped
from catalog.files.table import as_text
from catalog.files.targets import FROM_ROW
from catalog.models import Article
from catalog.reading import document_batches

_ROWS_JUDGED = 200


def description_that_names(incoming: Incoming, mapped: list[Mapped]) -> Mapped | None:
    """The description's column, if most of its articles are new or already have it as their name.

    So the same list is read the same way next time, and a file of longer texts for known articles
    leaves their names alone.
    """
    columns = {each.target.path: each for each in mapped}
    code, description = columns.get(("code",)), columns.get(("description", FROM_ROW))
    if not code or not description or any(path[0] in ("name", "parent") for path in columns):
        return None
    rows = islice(incoming.table.rows(), _ROWS_JUDGED)
    texts = {as_text(cells[code.index]): as_text(cells[description.index]) for _, cells in rows}
    known = Article.objects.filter(code__in=list(filter(str.isprintable, texts)))
    names = {
        document["code"]: document.get("name", {}).get(settings.HUB_LANGUAGE)
        for batch in document_batches(known)
        for document in batch
    }
    same = sum(texts[code] == name for code, name in names.items())
    is_name = same * 2 > len(names) if names else incoming.options.new != "skip"
    return description if is_name else None
