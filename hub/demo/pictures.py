"""Small drawings of the sample articles."""

from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from PIL import Image, ImageDraw

_SIDE = 320
_PAPER, _LEAF, _DARK, _LIGHT, _METAL = "#e9e6df", "#4c8c3f", "#33363d", "#fbfaf7", "#a3a9b1"

# Strokes on a square of 100: how to draw, where, and the colour if it is not the article's.
_SHAPES: dict[str, list[tuple[str, list[int], str | None]]] = {
    "round": [("ellipse", [20, 24, 80, 84], None), ("ellipse", [49, 17, 68, 28], _LEAF)],
    "oval": [("ellipse", [27, 20, 73, 86], None), ("ellipse", [49, 14, 66, 24], _LEAF)],
    "long": [("box", [12, 40, 80, 62], None), ("ellipse", [76, 45, 90, 57], _LEAF)],
    "bottle": [
        ("box", [38, 36, 62, 92], None),
        ("box", [45, 10, 55, 46], None),
        ("rectangle", [45, 8, 55, 17], _DARK),
        ("rectangle", [38, 54, 62, 76], _LIGHT),
    ],
    "shirt": [
        (
            "polygon",
            [34, 20, 66, 20, 88, 36, 79, 48, 69, 42, 69, 84, 31, 84, 31, 42, 21, 48, 12, 36],
            None,
        ),
        ("ellipse", [41, 12, 59, 28], _PAPER),
    ],
    "sweater": [
        ("polygon", [32, 20, 68, 20, 69, 84, 31, 84], None),
        ("polygon", [32, 20, 20, 28, 10, 74, 21, 77, 34, 38], None),
        ("polygon", [68, 20, 80, 28, 90, 74, 79, 77, 66, 38], None),
        ("ellipse", [41, 12, 59, 27], _PAPER),
    ],
    "apron": [
        ("ellipse", [38, 10, 62, 42], _DARK),
        ("ellipse", [41, 13, 59, 39], _PAPER),
        ("polygon", [37, 28, 63, 28, 66, 44, 75, 52, 73, 90, 27, 90, 25, 52, 34, 44], None),
    ],
    "trousers": [("polygon", [33, 14, 67, 14, 73, 88, 56, 88, 50, 40, 44, 88, 27, 88], None)],
    "breaker": [
        ("rectangle", [35, 12, 65, 88], _LIGHT),
        ("ellipse", [45, 17, 55, 27], _METAL),
        ("ellipse", [45, 73, 55, 83], _METAL),
        ("rectangle", [41, 38, 59, 62], _DARK),
        ("rectangle", [38, 41, 62, 51], None),
    ],
    "coil": [
        ("ellipse", [16, 16, 84, 84], None),
        ("ellipse", [26, 26, 74, 74], _PAPER),
        ("ellipse", [28, 28, 72, 72], None),
        ("ellipse", [37, 37, 63, 63], _PAPER),
    ],
    "lamp": [
        ("ellipse", [27, 12, 73, 58], None),
        ("polygon", [32, 49, 68, 49, 59, 72, 41, 72], _LIGHT),
        ("rectangle", [42, 72, 58, 86], _METAL),
    ],
}


def picture(shape: str, paint: str) -> list[dict[str, str]]:
    """The attachments of an article that looks like this. The file is stored if it is new."""
    name = f"attachments/demo/{shape}-{paint.lstrip('#')}.png"
    if not default_storage.exists(name):
        default_storage.save(name, ContentFile(_drawn(shape, paint)))
    return [{"type": "main_picture", "file": name}]


def _drawn(shape: str, paint: str) -> bytes:
    # Drawn at twice the size and then halved, which smooths the edges.
    image = Image.new("RGB", (2 * _SIDE, 2 * _SIDE), _PAPER)
    pen: Any = ImageDraw.Draw(image)
    for stroke, points, colour in _SHAPES[shape]:
        place = [point * _SIDE // 50 for point in points]
        if stroke == "box":
            pen.rounded_rectangle(place, _SIDE // 8, fill=colour or paint)
        else:
            getattr(pen, stroke)(place, fill=colour or paint)
    png = BytesIO()
    image.reduce(2).save(png, "PNG")
    return png.getvalue()
