"""A seeded catalogue: each article has a category, a logistics unit, two rates, five attributes."""

import csv
import random
from pathlib import Path

ATTRIBUTES = ("origin", "colour", "grade", "shelf_days", "strength")
COLUMNS = (
    "code",
    "name",
    "net_weight_kg",
    "category",
    "logistics_units.case.quantity",
    "rates.default.price",
    "rates.default.case.price",
    *(f"attributes.{name}" for name in ATTRIBUTES),
)
_WORDS = "amber brisk coastal dusky early fine golden hardy island juicy kettle lunar"
_THINGS = "apple bolt cable denim fuse grape hinge jam lamp mint nut olive pear relay"


def code(number):
    # Scattered, as a supplier's codes are: in sorted order every index would only be appended to.
    return f"A{number * 2654435761 % 10**9:09}"


def write_csv(path: Path, count: int) -> Path:
    seeded, words, things = random.Random(7), _WORDS.split(), _THINGS.split()
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(COLUMNS)
        for number in range(count):
            cents, pack = seeded.randint(50, 9999), seeded.choice((4, 6, 12, 24))
            thing = seeded.choice(things)
            rows.writerow(
                (
                    code(number),
                    f"{seeded.choice(words).title()} {thing} no{number}x",
                    f"{seeded.randint(1, 400) / 100:.2f}",
                    f"{thing.title()} range {seeded.randint(1, 15)}",
                    pack,
                    f"{cents // 100}.{cents % 100:02}",
                    f"{cents * pack // 100}.{cents * pack % 100:02}",
                    seeded.choice(("ES", "FR", "IT", "PL", "NL", "PT")),
                    seeded.choice(("red", "green", "blue", "white", "black")),
                    seeded.choice(("extra", "first", "second")),
                    seeded.randint(3, 720),
                    f"{seeded.randint(10, 400) / 10:.1f}",
                )
            )
    return path
