import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage

from hub.storage.backend import DatabaseStorage


@pytest.fixture(params=["disk", "database"])
def storage(request, db, tmp_path):
    """Both, because the hub must not be able to tell them apart."""
    return FileSystemStorage(tmp_path) if request.param == "disk" else DatabaseStorage()


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 10_000], ids=["empty", "large"])
def test_a_file_comes_back_as_it_went_in(storage, content):
    name = storage.save("jobs/a/prices.xlsx", ContentFile(content))
    with storage.open(name) as file:
        assert (file.read(), file.size, storage.size(name)) == (content, len(content), len(content))
    with file.open("rb"):
        assert b"".join(file.chunks()) == content


def test_a_second_file_of_one_name_does_not_replace_the_first(storage):
    names = [storage.save("a.csv", ContentFile(text)) for text in ("first", "second")]
    assert [storage.open(name).read() for name in names] == [b"first", b"second"]


def test_folders_are_listed(storage):
    for name in ("jobs/a/1.csv", "jobs/2.csv", "jobs-old/3.csv"):
        storage.save(name, ContentFile(b"x"))
    assert storage.listdir("jobs/") == (["a"], ["2.csv"])


def test_a_deleted_file_is_gone(storage):
    storage.delete(storage.save("a.csv", ContentFile(b"x")))
    assert not storage.exists("a.csv")
    with pytest.raises(FileNotFoundError):
        storage.open("a.csv")
