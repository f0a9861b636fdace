from decimal import Decimal

from stdnum import ean

from connectors.consignly.sandbox_products import conversion, identifier
from tests.connectors.rigs import Edit, Rig


def hazard(name, standard=4, category=None):
    return {
        "dgStandard": standard,
        "dgHazardClass": {"id": identifier(name), "name": name, "dgStandard": standard},
        "dgHazardCategory": category and {"id": identifier(category), "name": category},
    }


def _gtin(random):
    digits = f"20{random.randrange(10**10):010}"
    return digits + ean.calc_check_digit(digits)


def _named(name):
    return {"id": identifier(name), "name": name, "status": 1}


class RIG(Rig):
    platform = "consignly"
    secret_setting = "client_secret"
    reads = "GET .*/products"

    def seed(self, code, name, active=True, **fields):
        self.sandbox.store(code, name, status=1 if active else 2, **fields)

    def seed_unreadable(self, code):
        self.seed(code, None)

    def recode(self, old, new):
        """Change a product's code. Its id stays."""
        self.sandbox.records[new] = {**self.sandbox.records.pop(old), "code": new}

    def variations(self):
        mapped = [("units", "case", "Carton"), ("groups", "wine", "Drinks")]
        return [({}, []), ({"weight": "net", "language": "es"}, mapped)]

    def seed_full(self, code, random):
        fields = {
            "lengthMM": 90,
            "widthMM": 80,
            "heightMM": 250,
            "volumeM3": Decimal("0.002"),
            "weightKG": Decimal("1.25"),
            "barcode": f"WH/{code}",
            "gtin": _gtin(random),
            "serialTrackingMode": 3,
            "batchUsage": 3,
            "expiryUsage": 2,
            "pickInstructions": "Wear gloves.",
            "isDangerousGood": True,
            "dgUnNumber": "1805",
            "dgProperShippingName": "Phosphoric acid solution",
            "dgPackagingGroup": 3,
            "dgFlashpointDegC": "61.50",
            "dgMarinePollutant": True,
            "dgHazardClasses": [hazard("8"), hazard("Skin corrosion", 2, "1B")],
        }
        carton = conversion("Each", "Carton", 6, 6, gtin=_gtin(random))
        pallet = conversion("Carton", "Virtual pallet", 50, 300)
        flat = conversion("Each", "Virtual pallet", 300, 300)
        self.seed(
            code,
            f"Product {code}",
            group=random.choice(["General", "Drinks"]),
            unitConversions=random.choice([[], [carton], [pallet, carton], [carton, flat]]),
            **{key: value for key, value in fields.items() if random.random() < 0.7},
        )

    def edits(self, code, random):
        record, number, edits = self.sandbox.records[code], random.randrange(1000, 9999), []

        def offer(key, value, *fields, name="", most=1):
            def holds():
                return self.sandbox.records[code][key] == value

            def make():
                self.sandbox.records[code][key] = value

            if not holds():
                edits.append(Edit(name or key, make, holds, fields, most))

        offer("name", f"Renamed {number}", "name", "name.*")
        offer("productGroup", _named(f"Group {number}"), "group_code")
        offer("productUnitType", _named(f"Jar {number}"), "base_unit")
        offer("lengthMM", number, "length_mm")
        offer("volumeM3", Decimal(number) / 1000, "volume_m3")
        offer("weightKG", Decimal(number) / 100, "gross_weight_kg", "net_weight_kg")
        offer("barcode", f"B{number}", "barcode")
        offer("gtin", _gtin(random), "gtin")
        offer("serialTrackingMode", random.choice([1, 2, 3]), "handling.serial_tracking")
        offer("batchUsage", random.choice([1, 2, 3]), "handling.batch")
        offer("sellByDateUsage", random.choice([1, 2, 3]), "handling.sell_by_date")
        for value in (f"Text {number}", None):
            offer("pickInstructions", value, "handling.picking_instructions")
        for key, value, field in [
            ("isDangerousGood", not record["isDangerousGood"], "dangerous"),
            ("dgMarinePollutant", not record["dgMarinePollutant"], "marine_pollutant"),
            ("dgUnNumber", str(number), "un_number"),
            ("dgProperShippingName", f"Substance {number}", "shipping_name*"),
            ("dgPackagingGroup", random.choice([1, 2, 3]), "packing_group"),
            ("dgFlashpointDegC", f"{number / 100}", "flash_point_c"),
            ("dgPhLevel", Decimal(number) / 1000, "ph"),
            ("dgHazardClasses", [*record["dgHazardClasses"], hazard(f"C{number}")], "hazard_cl*"),
            ("dgHazardClasses", record["dgHazardClasses"][1:], "hazard_classes*"),
        ]:
            offer(key, value, f"dangerous_goods.{field}")

        units = record["unitConversions"]
        added = conversion("Each", f"Tray {number}", number, number)
        offer("unitConversions", [*units, added], "logistics_units.*", name="new unit")
        inputs = [each["inputUnitType"] for each in units]
        for each in units:
            name = (each["outputUnitType"] or {"name": "pallet"})["name"]
            others = [other for other in units if other is not each]
            marked = {**each, "barcode": f"U{number}"}
            offer(
                "unitConversions",
                [*others, marked],
                "logistics_units.*.barcode",
                name=f"barcode of {name}",
            )
            if name == "pallet":
                doubled = {key: each[key] * 2 for key in ("conversionRate", "itemConversionRate")}
                offer(
                    "unitConversions",
                    [*others, each | doubled],
                    "logistics_units.*.quantity",
                    name="size of the pallet",
                )
            # The hub's own units may carry rates, or lie inside others.
            if name.startswith("Tray") and each["outputUnitType"] not in inputs:
                offer("unitConversions", others, "logistics_units.*", name=f"no {name}")
        return edits
