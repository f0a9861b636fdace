from copy import deepcopy
from decimal import Decimal, InvalidOperation
from functools import partial

from tests.connectors.rigs import Edit, Rig

PATHS = [
    [("001", "Vegetables"), ("110", "Leaves")],
    [("002", "Fruit"), ("110", "Citrus")],
    [("002", "Fruit"), ("120", "Berries"), ("121", "Wild berries")],
    [("110", "Flowers")],
]
# A value of the right type for each attribute of `every_attribute_type`.
VALUES = {
    "origin": ["PT", "MA"],
    "tasting": ["Plum", "Oak"],
    "alcohol": ["11.25", "9.5"],
    "serve_at": ["4 - 7.5", "-2 - 3"],
    "bottled": ["2024-05-06", "2023-11-30"],
    "colour": ["red", "white"],
    "grapes": ["garnacha", "garnacha, tempranillo", "tempranillo"],
}


def kinds(*path):
    return [{"code": code, "name": name} for code, name in path]


def unit(code, net_weight="3.60", pieces="12", **fields):
    return {"code": code, "net_weight": net_weight, "pieces_per_unit": pieces, **fields}


def attributes(values):
    return [{"attribute": key, "value": value} for key, value in values.items()]


def _plain(value):
    try:
        return Decimal(value)
    except (InvalidOperation, TypeError, ValueError):
        return value


def _item(record, section, key):
    name = "attribute" if section == "attributes" else "code"
    return next((each for each in record.get(section, ()) if each[name] == key), {})


class RIG(Rig):
    platform = "consentio"
    secret_setting = "api_key"
    writes = "POST .*/references"
    reads = "GET .*/references"

    def article(self, code, name):
        return {
            "code": code,
            "name": name,
            "net_weight_kg": "0.25",
            "categories": {"main": ["fruit"]},
            "logistics_units": [{"code": "case", "quantity": "12"}],
        }

    def offered(self):
        with self.sandbox.lock:  # The fault tests look while a worker sends.
            records = list(self.sandbox.records.items())
        return {code: each["name"] for code, each in records if each["status"] == "active"}

    def seed(self, code, name, active=True, **fields):
        known = self.sandbox.records.get(
            code, {"product_kinds": [{"code": "fruit", "name": "Fruit"}]}
        )
        status = "active" if active else "inactive"
        self.sandbox.store({**known, "code": code, "name": name, "status": status, **fields})

    def seed_unreadable(self, code):
        self.seed(code, "Unreadable", logistics_units=[unit("01", "heavy", "6")])

    def variations(self):
        mapped = [
            ("categories", "red-wine", "310"),
            ("categories", "white-wine", "310"),
            ("attributes", "origin", "country.iso"),
            ("options", "colour.red", "R"),
            ("options", "garnacha", "GAR"),
            ("units", "case", "01"),
            ("units", "pallet", "9.9"),
            ("box_types", "COL", "740"),
        ]
        merged = [("categories", "gifts", "500"), ("categories", "spain", "500")]
        omit = {"units_without_weight": "omit"}
        return [
            ({}, []),
            (omit, mapped),
            ({**omit, "article_as_leaf": True, "language": "es"}, []),
            ({**omit, "category_tree": "web"}, merged),
        ]

    def seed_full(self, code, random):
        def some(items):
            return [item for item in items if random.random() < 0.6]

        name = f"Product {code}"
        path = random.choice(PATHS) + some([(code, name)])
        values = {"variety": "Navel", "size.min": "57.50", "vat_rate": "4", "alcohol": "none"}
        units = [
            unit("01", box_type_code="2PL", units_per_pallet="144"),
            unit("3.6KG", "3.6", "1"),
            unit("base", "0.250", "1"),
            unit("02", "302.40", "1008", box_type_code="CRT"),
        ]
        metadata = [("erp", "0042"), ("lot.size", 12), ("audit", {"by": "QA", "passed": True})]
        collections = {
            "attributes": attributes(dict(some(values.items()))),
            "logistics_units": some(units),
            "metadata": dict(some(metadata)),
        }
        self.seed(
            code,
            name,
            organic=random.choice(["true", "false"]),
            description=random.choice(["", "Picked ripe.\r\nKeep cool. "]),
            group_code=random.choice(["", "G-7"]),
            product_kinds=kinds(*path),
            **{key: value for key, value in collections.items() if value},
        )

    def edits(self, code, random):
        record, number, edits = self.sandbox.records[code], random.randrange(1000, 9999), []

        def offer(name, change, read, *fields, **limits):
            changed = deepcopy(record)
            change(changed)
            wanted = _plain(read(changed))

            def holds():
                return _plain(read(self.sandbox.records[code])) == wanted

            if not holds():
                edits.append(
                    Edit(name, partial(self.sandbox.store, changed), holds, fields, **limits)
                )

        def put(name, place, key, value, *fields):
            """Set a key of the object that `place` finds in a record. None takes it out."""

            def change(r):
                place(r).pop(key, None) if value is None else place(r).update({key: value})

            offer(name, change, lambda r: place(r).get(key), *fields)

        def listed(name, section, key, item, *fields, **limits):
            """Add, replace or (with None) drop an item of a list."""

            def change(r):
                old = _item(r, section, key)
                r[section] = [each for each in r.get(section, ()) if each is not old]
                r[section] += [item] if item else []

            telling = "value" if section == "attributes" else "pieces_per_unit"
            offer(name, change, lambda r: _item(r, section, key).get(telling), *fields, **limits)

        def top(r):
            return r

        put("name", top, "name", f"Renamed {number}", "name", "name.*")
        put("description", top, "description", f"Text {number}", "description", "description.*")
        put("group", top, "group_code", f"G{number}", "group_code")
        put("no group", top, "group_code", "", "group_code")
        flipped = "false" if record["organic"] == "true" else "true"
        put("organic", top, "organic", flipped, "attributes.organic")

        leaf = [each for each in record["product_kinds"][-1:] if each["code"] == code]
        path = kinds(*random.choice(PATHS)) + leaf
        offer(
            "kind",
            lambda r: r.update(product_kinds=path),
            lambda r: [each["code"] for each in r["product_kinds"]],
            "categories.*",
        )

        def metadata(r):
            return r.get("metadata", {})

        offer(
            "new metadata",
            lambda r: r.update(metadata={**metadata(r), "batch": f"B{number}"}),
            lambda r: metadata(r).get("batch"),
            "metadata.batch",
        )
        for key in metadata(record):
            put("metadata", metadata, key, f"M{number}", "metadata.*")
            put("no metadata", metadata, key, None, "metadata.*")

        for key in ("variety", "size.min", *(a["attribute"] for a in record.get("attributes", ()))):
            value = random.choice(VALUES.get(key, [f"V{number}"]))
            if key in ("colour", "grapes") and self.connection.code_mappings.exists():
                value = value.replace("red", "R").replace("garnacha", "GAR")
            item = {"attribute": key, "value": value}
            # One may show a built-in field, be an axis, or be filled from another language.
            limits = {"may_be_refused": key in ("ean", "origin", "country.iso", "tasting")}
            listed(f"attribute {key}", "attributes", key, item, "attributes.*", most=2, **limits)
            listed(f"no attribute {key}", "attributes", key, None, "attributes.*", most=2, **limits)

        added = unit(f"{number}.5KG", f"{number}.50", "7")
        listed("new unit", "logistics_units", added["code"], added, "logistics_units.*")
        for each in record.get("logistics_units", ()):
            key = each["code"]
            for field, value, *own in [
                ("net_weight", f"{number}.50", "net_weight_kg"),
                (
                    "pieces_per_unit",
                    f"{Decimal(each['pieces_per_unit']) * 2}",
                    "quantity",
                    "pieces",
                ),
                ("units_per_pallet", str(number), "units_per_pallet"),
                ("units_per_pallet", None, "units_per_pallet"),
                ("box_type_code", f"B{number}", "box_type"),
                ("box_type_code", None, "box_type"),
            ]:
                put(
                    f"{field} of {key}" if value else f"no {field} of {key}",
                    lambda r, key=key: _item(r, "logistics_units", key),
                    field,
                    value,
                    *(f"logistics_units.*.{name}" for name in own),
                )
            # The pack around it then holds what it held, and a rate may need it.
            limits = {"most": 3, "may_be_refused": True}
            listed(f"no unit {key}", "logistics_units", key, None, "logistics_units.*", **limits)
        return edits
