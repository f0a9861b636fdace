"""Keeps a small hub of this version, for later versions to open: python -m tests.releases.keep"""

import json
import os
import tarfile
import tempfile
from pathlib import Path

import django

from hub import __version__
from tests.processes import Hub


def fill():
    """Returns what the hub holds that cannot be read from an export."""
    from django.contrib.auth.models import Group, User
    from django.core.files.base import ContentFile

    from catalog.files.importing import import_file
    from catalog.files.options import ImportOptions
    from catalog.models import Revision, SavedFilter
    from catalog.uploads import store_upload
    from catalog.writing import Origin, Source
    from connectors.core.configuring import configure
    from connectors.core.models import Connection
    from connectors.core.registry import platform_named
    from connectors.core.runs import run_now
    from hub.operations.archive import saved_models
    from tests.builders import every_attribute_type, full_document, put

    every_attribute_type()
    sheet = {"type": "other", "file": store_upload(ContentFile(b"%PDF-1.4 rice", "rice.pdf"))}
    rice = {"code": "RICE", "name": "Rice", "categories": {"main": ["pantry"]}}
    put(full_document(), {"code": "RIO-RED", "parent": "RIO-075", "attributes": {"colour": "red"}})
    put(rice | {"attachments": [sheet], "rates": [{"price_list": "default", "price": "2"}]})
    mapping = [("Nr", "code"), ("Eur", "rates.default.price")]
    options = ImportOptions(mapping=mapping, save_profile="Mill")
    import_file(ContentFile(b"Nr;Eur\nRICE;2,25\n"), options, Origin(Source.IMPORT, "tests"))
    put({"code": "RICE", "brand": "Mill"}, origin=Origin(Source.API, "mill", needs_review=True))
    SavedFilter.objects.create(name="Pantry", filter={"category": "pantry"})
    User.objects.create_user("curator", is_staff=True).groups.add(Group.objects.get(name="curator"))
    with platform_named("consentio").sandbox() as sandbox:
        shop = Connection(name="shop", platform="consentio")
        run_now(configure(shop, sandbox.connection_settings()))
    return {
        "secrets": shop.secrets(),
        "revisions": list(Revision.objects.order_by("number").values_list("code", "body")),
        "rows": {model._meta.label: model._base_manager.count() for model in saved_models()},
    }


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main(folder):
    hub = Hub(folder)
    token = hub.run("token", "erp", "--scope", "read", check=True).stdout.strip()
    os.environ.update(DJANGO_SETTINGS_MODULE="hub.settings", HUB_DATA_DIR=f"{folder}/hub-data")
    os.environ.pop("DATABASE_URL", None)
    django.setup()
    (folder / "facts.json").write_text(json.dumps(fill() | {"token": token}))
    django.db.connections.close_all()
    hub.run("export_catalog", "articles.jsonl", check=True)
    hub.run("backup", "backup.zip", check=True)
    with tarfile.open(Path(__file__).with_name(f"{__version__}.tar.xz"), "x:xz") as kept:
        kept.add(folder, ".", filter=anonymous)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
