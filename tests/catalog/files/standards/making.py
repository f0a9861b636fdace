"""Small BMEcat and ETIM xChange files."""

import json

from tests.catalog.files.making import counts, dump, load, take


def tags(**children):
    """XML elements. A list repeats its element; `UDX_` stands for ETIM's prefix."""
    return "".join(
        f"<{tag}>{each}</{tag}>"
        for name, value in children.items()
        for tag in [name.replace("UDX_", "UDX.EDXF.")]
        for each in (value if isinstance(value, list) else [value])
    )


def bmecat(*parts, catalog="", header="", transaction="T_NEW_CATALOG", prolog=""):
    catalog = catalog or tags(LANGUAGE="eng", CURRENCY="EUR")
    header = header or tags(SUPPLIER=tags(SUPPLIER_NAME="Nordbolt"))
    return (
        f'{prolog}<BMECAT version="2005">\n<HEADER><CATALOG>{catalog}</CATALOG>{header}</HEADER>\n'
        f"<{transaction}>\n" + "\n".join(parts) + f"\n</{transaction}></BMECAT>"
    )


def product(code, *parts, name="Bolt", details="", mode="new"):
    details = tags(PRODUCT_DETAILS=tags(DESCRIPTION_SHORT=name) + details) if name else ""
    return f'<PRODUCT mode="{mode}">{tags(SUPPLIER_PID=code)}{details}{"".join(parts)}</PRODUCT>'


def price(amount, kind="net_list", **more):
    return f'<PRODUCT_PRICE price_type="{kind}">{tags(PRICE_AMOUNT=amount, **more)}</PRODUCT_PRICE>'


def priced(*prices, **dates):
    return tags(PRODUCT_PRICE_DETAILS=tags(**dates) + "".join(prices))


def feature(name, value, **more):
    return tags(FEATURE=tags(FNAME=name, FVALUE=value, **more))


def features(*parts, system="", group=""):
    head = tags(REFERENCE_FEATURE_SYSTEM_NAME=system, REFERENCE_FEATURE_GROUP_ID=group)
    return tags(PRODUCT_FEATURES=head + "".join(parts))


def groups(*rows):
    nodes = [tags(GROUP_ID=code, GROUP_NAME=name, PARENT_ID=parent) for code, name, parent in rows]
    return tags(CATALOG_GROUP_SYSTEM=tags(CATALOG_STRUCTURE=nodes))


def link(code, group, mode="new"):
    tag = "PRODUCT_TO_CATALOGGROUP_MAP"
    return f'<{tag} mode="{mode}">{tags(PROD_ID=code, CATALOG_GROUP_ID=group)}</{tag}>'


def xchange(*products, **header):
    return json.dumps(
        {
            "SchemaVersion": "2.0",
            "CatalogueId": "Spring",
            "Language": ["en-GB"],
            "CurrencyCode": "EUR",
            "Supplier": [{"SupplierName": "Voltway", "Product": list(products)}],
            **header,
        }
    )


def made(number, *items, **more):
    """An xChange product."""
    return {
        "ProductIdentification": {"ManufacturerName": "Lumo", "ManufacturerProductNumber": number},
        "ProductDetails": {"ProductDescriptions": [{"MinimalProductDescription": "Cable"}]},
        "TradeItem": list(items),
        **more,
    }


def item(number, **more):
    return {"ItemIdentification": {"SupplierItemNumber": number}, **more}


def settles(content, articles=1, **options):
    """Import it as its preview said. Neither it nor an export then changes anything."""
    preview, report = load(content, dry_run=True, **options), take(content, **options)
    assert counts(preview) == counts(report) == (articles, 0, 0, 0)
    assert preview.created_reference == report.created_reference
    assert counts(take(content, **options)) == (0, 0, articles, 0)
    for format in "csv", "xlsx":
        assert counts(take(dump(format))) == (0, 0, articles, 0)
    return report
