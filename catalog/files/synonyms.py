"""Headers in English, Spanish, French, German, Italian, Portuguese, Dutch and Polish.

Where a file has several headers for one target, the one listed first wins.
"""

import re

from catalog.documents.values import fold

_ARTICLE = {
    "code": "sku, article code, article number, article no, item code, item number, item no, "
    "product code, product number, product no, product id, item id, part number, part no, "
    "código, código de artículo, código artículo, código de producto, referencia, "
    "code article, code produit, référence, référence article, "
    "artikelnummer, artikelnr, art nr, art no, produktnummer, "
    "codice, codice articolo, codice prodotto, cod art, código do artigo, código do produto, "
    "artikelcode, productcode, productnummer, "
    "kod, kod produktu, kod towaru, indeks, numer artykułu, "
    "stock code, item nr, product ref, item ref, cód, cód artículo, artikel nummer, bestellnummer, "
    "bestelnummer, symbol, ref, article",
    "name": "product name, article name, item name, title, item description, article description, "
    "nombre, nombre del producto, denominación, nom, nom du produit, désignation, libellé, "
    "bezeichnung, artikelbezeichnung, artikelname, produktname, kurztext, "
    "bezeichnung 1, artikelbezeichnung 1, produktbezeichnung, nombre artículo, libellé article, "
    "nome, nome prodotto, denominazione, nome do produto, designação, "
    "naam, productnaam, artikelnaam, artikelomschrijving, omschrijving, "
    "nazwa, nazwa produktu, nazwa towaru, product, producto, produit, produkt, prodotto, produto",
    "description": "long description, product description, descripción, descriptif, "
    "beschreibung, artikelbeschreibung, langtext, descrizione, descrição, beschrijving, opis",
    "gtin": "ean, ean13, ean code, gtin13, gtin14, ean/gtin, gtin/ean, ean/upc, upc, upc code, "
    "código ean, código de barras, code ean, code barres, code-barre, ean nummer, strichcode, "
    "codice ean, codice a barre, streepjescode, kod ean, kod kreskowy, "
    "ean nr, ean no, upc no, ean barcode, gencod, cód barras, código barras, cód de barras",
    "brand": "brand name, marca, marque, marke, merk, merknaam, marka",
    "status": "active, estado, activo, statut, actif, aktiv, stato, attivo, ativo, actief, aktywny",
    "parent": "parent sku, parent code, código padre, code parent, elternartikel, codice padre",
    "supplier": "supplier name, vendor name, vendor, proveedor, fournisseur, lieferant, "
    "fornitore, fornecedor, leverancier, dostawca",
    "supplier_code": "supplier sku, vendor sku, supplier article number, supplier's code, "
    "referencia proveedor, référence fournisseur, lieferantenartikelnummer, "
    "codice articolo fornitore, referência do fornecedor, artikelnummer leverancier, "
    "indeks dostawcy",
    "manufacturer": "producer, fabricante, fabricant, hersteller, produttore, fabrikant, producent",
    "manufacturer_code": "mpn, manufacturer part number, mfr part no, mfg part no, "
    "referencia fabricante, "
    "référence fabricant, herstellernummer, herstellerartikelnummer, codice produttore, "
    "kod producenta",
    "category": "category name, category path, product group, main group, categoría, familia, "
    "catégorie, famille, kategorie, warengruppe, hauptgruppe, famiglia, hoofdgroep, "
    "productgroep, kategoria, grupa, "
    "subcategory, subgroup, subcategoría, subfamilia, sous-catégorie, sous-famille, "
    "unterkategorie, untergruppe, sottocategoria, subcategorie, subgroep, podkategoria, podgrupa",
    "content": "net content, contenido, contenance, contenu, inhalt, contenuto, conteúdo, "
    "pojemność, zawartość",
    "pack": "pack size, packing, formato, conditionnement, gebinde, confezione, embalagem, inhoud, "
    "opakowanie",
    "logistics_units.case.quantity": "units per case, case quantity, case size, case pack, "
    "unidades por caja, colisage, pcb, vpe, pezzi per cartone, unidades por caixa, "
    "aantal per doos, sztuk w kartonie, uds/caja, unidades/caja, units/case, case qty, "
    "stück pro karton",
    "logistics_units.case.gtin": "case gtin, case ean, case upc, case barcode, outer barcode, "
    "ean caja, ean colis, karton ean, ean cartone, ean caixa, ean doos, ean kartonu",
    "net_weight_kg": "net weight, peso neto, poids net, nettogewicht, peso netto, peso líquido, "
    "waga netto, weight, peso, poids, gewicht, waga",
    "gross_weight_kg": "gross weight, peso bruto, poids brut, bruttogewicht, peso lordo, "
    "brutogewicht, waga brutto",
    "length_mm": "length, largo, longitud, longueur, länge, lunghezza, comprimento, lengte, "
    "długość",
    "width_mm": "width, ancho, largeur, breite, larghezza, largura, breedte, szerokość",
    "height_mm": "height, alto, altura, hauteur, höhe, altezza, hoogte, wysokość",
    "labels": "tags, etiquetas, étiquettes, schlagworte, etichette, tagi",
    "language": "lang, locale, idioma, langue, sprache, lingua, taal, język",
    "attachments.picture": "image, image url, picture, photo, imagen, bild, immagine, imagem, "
    "foto, afbeelding, zdjęcie",
}
# These are fields of the default list's rate, or in a file of rates, of the row's own.
_RATE = {
    "price": "net price, unit price, precio, precio neto, precio unitario, prix, prix ht, "
    "prix unitaire, preis, nettopreis, einzelpreis, prezzo, prezzo netto, prezzo unitario, "
    "preço, preço unitário, prijs, nettoprijs, stuksprijs, cena, cena netto, cena jednostkowa, "
    "eenheidsprijs, prix unitaire ht, pu ht, preis netto, price excl vat, prijs excl btw, "
    "list price, listenpreis",
    "cost": "cost price, purchase price, coste, costo, prix d'achat, einkaufspreis, ek preis, "
    "custo, inkoopprijs, cena zakupu, unit cost, precio de coste, precio de compra, "
    "prix d'achat ht, ek netto, ek, prezzo di acquisto",
    "retail_price": "pvp, precio de venta, prix de vente, verkaufspreis, vk preis, "
    "prezzo di vendita, preço de venda, verkoopprijs, cena detaliczna",
    "recommended_price": "rrp, msrp, pvr, prix conseillé, uvp, prezzo consigliato, "
    "preço recomendado, adviesprijs, cena sugerowana",
    "vat_percent": "vat, vat rate, tax rate, iva, tva, mwst, ust, btw, stawka vat, "
    "taux tva, taux de tva, mwst satz, steuersatz, tipo iva, aliquota iva, btw tarief",
    "price_quantity": "preiseinheit, preismenge",
    "currency": "moneda, divisa, devise, währung, valuta, moeda, waluta",
    "valid_from": "start date, válido desde, valable du, gültig ab, valido dal, geldig vanaf, "
    "ważne od",
    "valid_to": "end date, valid until, válido hasta, valable jusqu'au, gültig bis, "
    "valido fino al, válido até, geldig tot, ważne do",
    "price_list": "liste de prix, preisliste, tabela de preços, prijslijst, cennik",
    "min_quantity": "from quantity, cantidad desde, à partir de, staffelmenge, ab menge, "
    "da quantità, vanaf aantal, od ilości",
}
_CASE_PRICE = (
    "case price, precio caja, prix colis, kartonpreis, prezzo cartone, preço caixa, colloprijs, "
    "doosprijs, cena za karton"
)
# In a list of articles, these are as often over the list price.
_PRICE_LIST = "tarifa, listino"
_QUANTITY = "qty, cantidad, quantité, menge, quantità, quantidade, aantal, ilość"
_UNIT = (
    "unit, logistics unit, unit code, unidad, unité, einheit, unità, unidade, eenheid, jednostka"
)
# The last word of a name that stands over codes, however much they look like numbers or dates.
_OF_CODES = re.compile(
    r"(?:code|kod|codigo|codice|nummer|tariff|land|country|origin|origen|origine|herkunft"
    r"|\b(?:id|no|nr|number|ref|sku|zip|plz|hs|taric|ncm|version|revision|firmware|model|lot|batch"
    r"|made in|pais|pays|paese|kraj|coo|market|language|lang|locale))$"
    r"|^(?:codigo|codice|kod|code|pais|pays|paese|kraj|country|land) "
)


def names_codes(*names: str) -> bool:
    """Whether an attribute with one of these names holds codes, such as `HS code` or `made_in`."""
    return any(_OF_CODES.search(" ".join(re.findall(r"[^\W_]+", fold(name)))) for name in names)


def plain_header(header: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(header).replace("#", "no").replace("n°", "no"))


def _ranked(table: dict[str, str]) -> dict[str, tuple[str, int]]:
    ranked: dict[str, tuple[str, int]] = {}
    for target, headers in table.items():
        for rank, header in enumerate(headers.split(", "), 1):
            ranked.setdefault(plain_header(header), (target, rank))
    return ranked


_RATES = {f"rates.{name}": f"{name}, {headers}" for name, headers in _RATE.items()}
_FIELDS = {target: f"{target}, {headers}" for target, headers in _ARTICLE.items()}

SYNONYMS = {
    None: _ranked(_FIELDS | _RATES | {"rates.default.case.price": _CASE_PRICE}),
    "rates": _ranked({"code": _FIELDS["code"], "rates.unit": _UNIT} | _RATES)
    | _ranked({"rates.price_list": _PRICE_LIST}),
    "logistics_units": _ranked(
        {
            "code": _FIELDS["code"],
            "logistics_units.code": _UNIT,
            "logistics_units.quantity": f"quantity, {_QUANTITY}",
        }
        | {
            f"logistics_units.{name}": _FIELDS[name]
            for name in _FIELDS
            if name == "gtin" or name.endswith(("_kg", "_mm"))
        }
    ),
}
"""For a file of articles (None) or of one section: each header's target, and its rank."""
