"""The admin's look and navigation."""

UNFOLD = {"SITE_TITLE": "Masterdata Hub", "SITE_HEADER": "Masterdata Hub"}
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
