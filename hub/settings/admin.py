"""The admin's look and navigation."""

from typing import Any


def _static(name: str) -> Any:
    def url(request: Any) -> str:
        from django.templatetags.static import static

        return static(name)

    return url


_SHADES = (50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950)
_LIGHTNESS = (97.5, 94.5, 89.5, 82, 73, 66, 51, 45, 39, 33, 25)
_CHROMA = (0.012, 0.03, 0.055, 0.09, 0.13, 0.15, 0.19, 0.17, 0.14, 0.11, 0.08)

UNFOLD = {
    "SITE_TITLE": "Masterdata Hub",
    "SITE_HEADER": "Masterdata Hub",
    "SITE_SYMBOL": "hub",
    "SITE_URL": None,
    "SITE_FAVICONS": [
        {"rel": "icon", "type": "image/svg+xml", "href": _static("catalog/icon.svg")}
    ],
    "STYLES": [_static("catalog/admin.css"), _static("connectors/admin.css")],
    "SCRIPTS": [_static("catalog/admin.js")],
    "DASHBOARD_CALLBACK": "hub.dashboard.context",
    "SIDEBAR": {"navigation": "catalog.admin.navigation.sidebar"},
    "COLORS": {
        "primary": {
            str(shade): f"oklch({lightness}% {chroma} 262)"
            for shade, lightness, chroma in zip(_SHADES, _LIGHTNESS, _CHROMA, strict=True)
        }
    },
}
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

# An article with hundreds of attributes and rates is one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
