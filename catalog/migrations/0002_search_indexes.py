"""Trigram indexes for search. Where the database cannot have one, search scans instead."""

import logging
from typing import Any

from django.db import DatabaseError, migrations, transaction

CREATE = {
    "sqlite": [
        "CREATE VIRTUAL TABLE catalog_search USING fts5"
        "(words, tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0)",
    ],
    "postgresql": [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        "CREATE INDEX article_search ON catalog_article USING gin (search_text gin_trgm_ops)",
    ],
}
DROP = {
    "sqlite": ["DROP TABLE IF EXISTS catalog_search", "DROP TABLE IF EXISTS catalog_search_mark"],
    "postgresql": ["DROP INDEX IF EXISTS article_search"],
}


def create(apps: Any, editor: Any) -> None:
    connection = editor.connection
    if connection.vendor == "sqlite":
        editor.execute("CREATE TABLE catalog_search_mark (revision integer, created_at text)")
    try:
        with transaction.atomic(connection.alias):
            for statement in CREATE[connection.vendor]:
                editor.execute(statement)
    except DatabaseError as error:
        logging.getLogger(__name__).warning("Search will work without an index: %s", error)


def drop(apps: Any, editor: Any) -> None:
    for statement in DROP[editor.connection.vendor]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]
    operations = [migrations.RunPython(create, drop)]
