"""What WooCommerce's headers mean. An export has them in the language of the shop's admin."""

import re
from collections.abc import Sequence

from catalog.documents.values import fold
from catalog.files.synonyms import plain_header

META = "meta:"
MEASURES = {
    "weight": "net_weight_kg",
    "length": "length_mm",
    "width": "width_mm",
    "height": "height_mm",
}

_HEADERS = {
    "id": "ID, Identyfikator",
    "type": "Type, Tipo, Typ, Rodzaj",
    "sku": "SKU, UGS, Artikelnummer, COD, REF",
    "name": "Name, Nombre, Nom, Nome, Naam, Nazwa",
    "published": "Published, Publicado, Publié, Veröffentlicht, Pubblicato, Gepubliceerd, "
    "Opublikowano, Opublikowany",
    "short_description": "Short description, Descripción corta, Description courte, "
    "Kurzbeschreibung, Breve descrizione, Descrição curta, Descrição breve, Korte beschrijving, "
    "Korte omschrijving, Krótki opis",
    "description": "Description, Descripción, Beschreibung, Descrizione, Descrição, Beschrijving, "
    "Omschrijving, Opis",
    "price": "Regular price, Precio normal, Tarif régulier, Regulärer Preis, Prezzo di listino, "
    "Preço, Preço normal, Reguliere prijs, Normale prijs, Cena, Cena regularna",
    "sale_price": "Sale price, Precio rebajado, Tarif promo, Angebotspreis, Prezzo in offerta, "
    "Preço promocional, Actieprijs, Aanbiedingsprijs, Cena promocyjna",
    "sale_from": "Date sale price starts, Día en que empieza el precio rebajado, "
    "Date de début de promo, Datum an dem Angebotspreis beginnt, "
    "Data di partenza del prezzo in saldo, Data de preço promocional começa em, "
    "Startdatum actieprijs, Data rozpoczęcia promocji",
    "sale_to": "Date sale price ends, Día en que termina el precio rebajado, Date de fin de promo, "
    "Datum an dem Angebotspreis endet, Data in cui termina l'offerta, "
    "Data de preço promocional termina em, Einddatum actieprijs, Data zakończenia promocji",
    "cost": "Cost of goods",
    "weight": "Weight, Peso, Poids, Gewicht, Waga",
    "length": "Length, Longitud, Longueur, Länge, Lunghezza, Comprimento, Lengte, Długość",
    "width": "Width, Anchura, Ancho, Largeur, Breite, Larghezza, Largura, Breedte, Szerokość",
    "height": "Height, Altura, Hauteur, Höhe, Altezza, Hoogte, Wysokość",
    "categories": "Categories, Categorías, Kategorien, Categorie, Categorieën, Kategorie",
    "tags": "Tags, Etiquetas, Étiquettes, Schlagwörter, Tag, Tagi",
    "brands": "Brands, Marcas, Marques, Marken, Marchi, Merken, Marki",
    "images": "Images, Imágenes, Bilder, Immagini, Immagine, Imagens, Afbeeldingen, Obrazki",
    "parent": "Parent, Superior, Übergeordnetes Produkt, Genitore, Ascendente, Hoofd, "
    "Element nadrzędny, Nadrzędny",
    "consists_of": "Grouped products, Productos agrupados, Groupes de produits, "
    "Gruppierte Produkte, Prodotti raggruppati, Grupo de produtos, Gegroepeerde producten, "
    "Produkty grupowe",
    "upsell": "Upsells, Ventas dirigidas, Produits suggérés, Zusatzverkäufe, Up-sell, "
    "Produkty up-sell",
    "cross_sell": "Cross-sells, Ventas cruzadas, Ventes croisées, Cross-Sells (Querverkäufe), "
    "Cross-sell, Venda cruzada, Produkty cross-sell",
    "url": "External URL, URL externa, URL externe, Externe URL, URL esterno, Zewnętrzny adres URL",
    "gtin": "GTIN, EAN",
}
_FIELDS = {plain_header(h): name for name, each in _HEADERS.items() for h in each.split(",")}
# Before WooCommerce had a GTIN of its own, plugins kept one under these keys.
_GTIN_KEYS = {"_global_unique_id", "_wpm_gtin_code", "_alg_ean", "_ts_gtin", "_gtin", "_ean"}
_META = re.compile(r"(?:m[eé]ta|metadado|pola) ?: ?(.+)", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.+?) ?\((.+)\)")
_ATTRIBUTE = re.compile(r"(?=.*att?r[iy]buu?t)\D*([0-9]{1,4})\D*")
_ATTRIBUTE_PARTS = {
    "name": re.compile(r"\b(name|nom|nombre|nome|naam|nazwa)\b"),
    "values": re.compile(r"\b(val|wert|waarde|wartosc)"),
}
_ONLY_IN_WOOCOMMERCE = {"isfeatured", "visibilityincatalog", "backordersallowed", "taxstatus"}


def field_of(header: str) -> str:
    """Such as `price`, `meta:KEY`, or an attribute's `name 2` and `values 2`. Empty if unknown."""
    plain = plain_header(header)
    if meta := _META.fullmatch(header):
        if meta[1] in _GTIN_KEYS:
            return "gtin"
        # A leading underscore marks what a theme or a plugin keeps for itself.
        return "" if meta[1].startswith("_") else META + meta[1]
    if plain.startswith("gtinupcean"):
        return "gtin"
    if attribute := _ATTRIBUTE.fullmatch(words := fold(header)):
        part = next((name for name, word in _ATTRIBUTE_PARTS.items() if word.search(words)), "")
        return part and f"{part} {int(attribute[1])}"
    parts = _WITH_UNIT.fullmatch(header)
    if parts and (name := _FIELDS.get(plain_header(parts[1]), "")) in MEASURES:
        return name
    return _FIELDS.get(plain, "")


def is_attribute_header(header: str) -> bool:
    return field_of(header).startswith(("name ", "values "))


def unit_in(header: str) -> str:
    parts = _WITH_UNIT.fullmatch(header)
    return parts[2] if parts else ""


def recognises(headers: Sequence[str]) -> bool:
    """A supplier's list has an SKU, a name and a price too, so these prove nothing."""
    plain, fields = set(map(plain_header, headers)), set(map(field_of, headers))
    if "code" in plain or fields.isdisjoint(("id", "sku")):
        return False
    has_own_words = "regularprice" in plain or {"name 1", "values 1"} <= fields
    signs = (
        has_own_words,
        "type" in fields,
        "published" in fields,
        {"price", "sale_price"} <= fields,
        {"type", "parent"} <= fields,
        not fields.isdisjoint(("consists_of", "upsell", "cross_sell")),
        any(_META.fullmatch(header) for header in headers),
        *(header in plain for header in _ONLY_IN_WOOCOMMERCE),
    )
    return sum(signs) >= 3 or ("type" in fields and has_own_words)
