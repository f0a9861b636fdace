import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from catalog.models import CatalogState, Job
from tests.builders import put

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has a queue")


def save():
    put({"code": "A", "name": "Apple"})


def lone_statement():
    Job.objects.update(cancel_requested=True)


@pytest.mark.parametrize("write", [save, lone_statement])
def test_a_writer_gets_in_between_batches_that_leave_no_pause(transactional_db, write):
    def write_and_close():
        try:
            write()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        waiting = None
        for _ in range(100):
            with transaction.atomic():
                CatalogState.lock()
                waiting = waiting or pool.submit(write_and_close)
                time.sleep(0.1)
                if got_in := waiting.done():
                    break
    waiting.result()
    assert got_in
