"""The benchmark: the hub beside the stock Django way, and beside itself at ten times the size."""

import argparse
import os
import platform
import sqlite3
import statistics
import tempfile
from pathlib import Path

from tests.benchmarks.catalogue import code, write_csv
from tests.benchmarks.pages import COUNTING
from tests.benchmarks.processes import Hub, measure, scratch_database

MEMORY_LIMIT_MB = 400


def table(*headers):
    print(f"\n| {' | '.join(headers)} |\n|{' --- |' * len(headers)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def verdict(target, met):
    return f"{target}: {'met' if met else '**missed**'}"


def imported(hub, file, count, outcome="created"):
    run = hub("import_catalog", file, "--json")
    assert run.json[outcome] == count, run.output[:500]
    return run


def reading(run, count):
    """The seconds of the requests, and of the process with its start-up and the client's work."""
    assert run.json["articles"] == count
    return [run.json["seconds"], run.seconds]


def against_stock(folder, count):
    file = write_csv(folder / "articles.csv", count)

    def own_round(number):
        hub = Hub(folder / f"hub-{number}")
        imports = [imported(hub, file, count, each).seconds for each in ("created", "unchanged")]
        return imports + reading(hub.pages("read"), count)

    def stock(database, way):
        return measure("-m", "tests.benchmarks.stock", folder / f"{database}.sqlite3", way, file)

    def loaded(way, times):
        stock(way, "create")
        runs = [stock(way, way) for _ in range(times)]
        assert {run.json for run in runs} == {count}
        return [run.seconds for run in runs]

    # A run of a few seconds feels the machine's noise, so the hub's rounds lie around the stock's.
    rounds = [own_round(1)]
    theirs = loaded("resource", 2) + reading(stock("resource", "read"), count)
    rounds.append(own_round(2))
    bulk, floor = loaded("bulk", 2), loaded("plain", 1)
    rounds.append(own_round(3))
    ours = [statistics.median(each) for each in zip(*rounds, strict=True)]

    title = f"{count:,} articles on SQLite, articles a second"
    table(title, "Hub", "Stock", "Ratio", "Target", "Bulk mode", "`executemany`")
    works = {
        "First import": 15,
        "The same file again": 50,
        "Reading all through the API": 8,
        "The same, with start-up and the client's work": 8,
    }
    for index, (work, target) in enumerate(works.items()):
        hub_rate, stock_rate, *peers = (
            f"{count / seconds[index]:,.0f}" if index < len(seconds) else ""
            for seconds in (ours, theirs, bulk, floor)
        )
        ratio = theirs[index] / ours[index]
        row(work, hub_rate, stock_rate, f"{ratio:.1f}", verdict(target, ratio >= target), *peers)


def at_size(folder, count, database_url=""):
    """Returns the bulk work, the small syncs and the pages."""
    file = write_csv(folder / f"{count}.csv", count)
    hub = Hub(folder / f"hub-{count}", database_url)
    bulk = {
        "Import": imported(hub, file, count),
        "Export": hub("export_catalog", folder / "out.csv"),
    }
    with (folder / "out.csv").open() as exported:
        assert sum(1 for _ in exported) == count + 1
    if database_url:
        return bulk, {}, {}
    (edit := folder / "edit.csv").write_text(f"code,name\n{code(1)},Edited\n")
    with hub.connected() as name:
        bulk["First sync"] = hub("sync", name, "--json")
        idle = min(hub("sync", name, "--json") for _ in range(3))
        imported(hub, edit, 1, "updated")
        one = hub("sync", name, "--json")
    assert bulk["First sync"].json["created"] == idle.json["unchanged"] == count
    assert one.json["updated"] == 1
    syncs = {"A sync with nothing to send": idle.seconds, "A sync with one edit": one.seconds}
    return bulk, syncs, hub.pages("time").json


def growth(database, small, large, at_small, at_large):
    table(database, f"{small:,} articles", f"{large:,} articles", "Ratio", "Target")
    for work, after in at_large[0].items():
        before = at_small[0][work]
        ratio = (after.seconds / large) / (before.seconds / small)
        met = ratio <= 1.5 and after.megabytes < MEMORY_LIMIT_MB
        cells = (f"{run.seconds:,.1f} s, {run.megabytes:.0f} MB" for run in (before, after))
        row(work, *cells, f"{ratio:.2f} an article", verdict(f"1.5, {MEMORY_LIMIT_MB} MB", met))
    for part, target in (1, 2), (2, 3):
        for work, after in at_large[part].items():
            before = at_small[part][work]
            cells = (f"{seconds * 1000:,.0f} ms" for seconds in (before, after))
            judged = "None" if work == COUNTING else verdict(target, after / before <= target)
            row(work, *cells, f"{after / before:.2f}", judged)


def main():
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=("stock", "sqlite", "postgres"))
    parser.add_argument(
        "--scale", type=float, default=1, help="0.1 runs it at a tenth of the sizes."
    )
    parser.add_argument(
        "--postgres",
        default=os.environ.get("DATABASE_URL"),
        help="A database on a server where others may be created (default: DATABASE_URL).",
    )
    options = parser.parse_args()
    # An installed hub has its bytecode, as the baseline's libraries do.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    stock, small, large, huge = (
        int(n * options.scale) for n in (30_000, 50_000, 500_000, 1_000_000)
    )
    print(
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}, "
        f"{os.cpu_count()} cores, {platform.machine()}."
    )
    for part in options.only or ("stock", "sqlite", "postgres"):
        with tempfile.TemporaryDirectory(prefix="hub-bench-") as name:
            folder = Path(name)
            if part == "stock":
                against_stock(folder, stock)
            elif part == "sqlite":
                growth("SQLite", small, large, at_size(folder, small), at_size(folder, large))
            elif options.postgres:
                results = []
                for count in (small, huge):
                    with scratch_database(options.postgres) as url:
                        results.append(at_size(folder, count, url))
                growth("PostgreSQL", small, huge, *results)
            else:
                print("\nPostgreSQL was not measured: set DATABASE_URL.")


if __name__ == "__main__":
    main()
