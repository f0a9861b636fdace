"""Short ways to put articles in the hub and to read them back."""

from catalog import jobs
from catalog.models import Attribute, AttributeOption, Job
from catalog.reading import documents_by_code, resolve_all
from catalog.reference.shapes import record_of
from catalog.reference.snapshot import current_reference
from catalog.writing import Origin, Source, WriteOptions, write_articles

TESTS = Origin(Source.API, "tests")


def write(*documents, origin=TESTS, **options):
    """Write documents, creating missing reference data, and return the report."""
    return write_articles(documents, origin, WriteOptions(**{"create_missing": True, **options}))


def put(*documents, **options):
    """As `write`, for documents that must be taken."""
    report = write(*documents, **options)
    assert report.errors == [], report.errors
    return report


def read_records(kind, owner=None):
    """Reference data in its own order. `owner` keeps to one tree or attribute."""
    reference = current_reference()
    return [
        record_of(row, reference)
        for (its_kind, its_owner), rows in sorted(reference.tables.items())
        if its_kind == kind and owner in (None, its_owner)
        for row in rows.values()
    ]


def stored(code):
    return documents_by_code([code]).get(code)


def resolved(code):
    return resolve_all([stored(code)])[0]


def attribute(code, type, *options, **fields):
    created = Attribute.objects.create(code=code, type=type, **fields)
    for option in options:
        AttributeOption.objects.create(attribute=created, code=option)
    return created


def run_queued_jobs():
    """Do what a worker would."""
    for job in Job.objects.filter(status=Job.Status.QUEUED).order_by("pk"):
        jobs.run(job.pk)


def every_attribute_type():
    attribute("origin", "text")
    attribute("tasting", "translated_text")
    attribute("alcohol", "number", unit="%")
    attribute("serve_at", "range", unit="°C")
    attribute("organic", "boolean")
    attribute("bottled", "date")
    attribute("colour", "select", "red", "white")
    attribute("grapes", "multi_select", "garnacha", "tempranillo")


def full_document():
    """An article that uses every section, in canonical form. It needs `every_attribute_type`."""
    return {
        "code": "RIO-075",
        "status": "active",
        "variant_axes": ["colour"],
        "name": {"en": "Rioja Crianza", "es": "Rioja Crianza 75 cl"},
        "description": {"en": "Twelve months in oak.\nServe cool."},
        "brand": "Casa Ejemplo",
        "base_unit": "bottle",
        "content": {"quantity": "750", "unit": "ml"},
        "variable_weight": False,
        "gtin": "2000000000015",
        "barcode": "RIO/075",
        "net_weight_kg": "0.745",
        "gross_weight_kg": "1.2",
        "length_mm": "75",
        "width_mm": "75",
        "height_mm": "300",
        "volume_m3": "0.000075",
        "units_per_pallet": "600",
        "orderable": True,
        "supplier": "bodegas",
        "supplier_code": "00417",
        "manufacturer": "vinedos",
        "manufacturer_code": "V-17",
        "group_code": "wine",
        "season": "winter",
        "labels": ["new", "promoted"],
        "warehouses": ["north"],
        "categories": {"main": ["red-wine"], "web": ["gifts", "spain"]},
        "attributes": {
            "alcohol": "13.5",
            "bottled": "2025-03-01",
            "colour": "red",
            "grapes": ["garnacha", "tempranillo"],
            "organic": False,
            "origin": "ES",
            "serve_at": {"from": "14", "to": "16.5"},
            "tasting": {"en": "Cherry", "es": "Cereza"},
        },
        "logistics_units": [
            {
                "code": "case",
                "type": "case",
                "quantity": "6",
                "box_type": "COL",
                "pieces": "6",
                "gtin": "12000000000012",
                "gross_weight_kg": "7.6",
                "length_mm": "240",
                "width_mm": "160",
                "height_mm": "310",
                "units_per_pallet": "100",
                "orderable": True,
            },
            {
                "code": "pallet",
                "type": "pallet",
                "quantity": "100",
                "contains": "case",
                "orderable": False,
            },
        ],
        "rates": [
            {
                "price_list": "default",
                "price": "6.9",
                "cost": "4.1",
                "retail_price": "11.95",
                "recommended_price": "12.5",
                "vat_percent": "21",
            },
            {"price_list": "default", "min_quantity": "24", "price": "6.5"},
            {"price_list": "default", "unit": "case", "valid_from": "2026-01-01", "price": "39.6"},
            {"price_list": "default", "unit": "pallet", "on_request": True},
            {
                "price_list": "trade",
                "per": "ml",
                "price_quantity": "100",
                "valid_from": "2026-01-01",
                "valid_to": "2026-06-30",
                "price": "0.85",
            },
        ],
        "ordering": {"unit": "case", "minimum": "2", "step": "1", "lead_time_days": "3"},
        "handling": {
            "serial_tracking": "none",
            "batch": "required",
            "best_before_date": "optional",
            "expiry_date": "hidden",
            "packaging_date": "hidden",
            "production_date": "optional",
            "sell_by_date": "hidden",
            "rotation": "best_before_ascending",
            "depletion": "fifo",
            "receiving_instructions": "Check the seals.",
            "picking_instructions": "Keep upright.",
        },
        "dangerous_goods": {
            "dangerous": True,
            "un_number": "3065",
            "shipping_name": {"en": "Alcoholic beverages"},
            "technical_name": "Ethanol",
            "packing_group": "III",
            "hazard_classes": [{"standard": "adr", "name": "3", "category": "F1"}],
            "hazchem_code": "2Y",
            "flash_point_c": "-4.5",
            "marine_pollutant": False,
            "ph": "3.5",
            "pictograms": ["GHS02"],
            "signal_word": "warning",
            "hazard_statements": ["H226"],
            "precautionary_statements": ["P210", "P403+P235"],
        },
        "etim": {
            "version": "9",
            "group": "EG000017",
            "class": "EC000042",
            "features": {
                "EF000001": "EV000080",
                "EF000002": True,
                "EF000003": "230",
                "EF000004": {"from": "2", "to": "4.5"},
                "EF000005": "not_applicable",
                "EF000006": "unknown",
            },
        },
        "attachments": [
            {"type": "main_picture", "url": "https://example.com/rioja.jpg"},
            {
                "type": "data_sheet",
                "url": "https://example.com/rioja.pdf",
                "title": {"en": "Data sheet"},
                "languages": ["en", "es"],
                "issued_on": "2026-01-01",
                "expires_on": "2028-01-01",
            },
        ],
        "relations": [{"type": "accessory", "code": "CORKSCREW", "quantity": "1"}],
        "seo": {
            "title": {"en": "Buy Rioja"},
            "heading": {"en": "Rioja"},
            "description": {"en": "Oak-aged red wine."},
            "keywords": {"en": "wine, rioja"},
            "url": {"en": "https://example.com/en/rioja"},
            "canonical_url": {"en": "https://example.com/rioja"},
            "index": True,
            "follow": False,
        },
        "lca": {"database": "ENVIRONDEC", "uuid": "0b6f0c1e-5a57-4c0e-9d57-1f2a3b4c5d6e"},
        "metadata": {"erp_id": "0042"},
        "former_codes": ["RIO-OLD"],
    }
