"""The hub, Django, the database, files and mail."""

from pathlib import Path

from hub import datadir
from hub.settings.connectors import CONNECTOR_APPS
from hub.settings.environment import choice, database, env, matching, number, time_zone, url

# The hub

HUB_DATA_DIR = datadir.prepare(env.str("HUB_DATA_DIR", "") or "hub-data")
HUB_LANGUAGE = matching("HUB_LANGUAGE", "en", r"[a-z]{2,3}(-[A-Z]\w{1,3})?", "a language code")
HUB_CURRENCY = matching("HUB_CURRENCY", "EUR", r"[A-Za-z]{3}", "a currency code").upper()
HUB_KEEP_LOGS_DAYS = number("HUB_KEEP_LOGS_DAYS", 90)
HUB_KEEP_HISTORY_DAYS = number("HUB_KEEP_HISTORY_DAYS", 0)

# Django

DEBUG = env.bool("HUB_DEBUG", False)
SECRET_KEY = env.str("HUB_SECRET_KEY", "") or datadir.stored_key(HUB_DATA_DIR / "secret-key")
ROOT_URLCONF = "hub.urls"
WSGI_APPLICATION = "hub.wsgi.application"
TIME_ZONE = time_zone("HUB_TIME_ZONE")
USE_TZ = True
FORMAT_MODULE_PATH = "hub.formats"

INSTALLED_APPS = [
    "hub",
    "hub.storage",
    *CONNECTOR_APPS,
    "catalog",
    "unfold",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "unfold.contrib.import_export",
    # The URL configuration discovers the admin, so that commands start without loading it.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "import_export",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "hub.middleware.health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "hub.middleware.Unavailable",
    "axes.middleware.AxesMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A checkout has the templates at its top; the wheel carries them inside the hub app.
        "DIRS": [Path(__file__).resolve().parents[2] / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

# Database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": database(HUB_DATA_DIR / "hub.sqlite3")}

# Files

STATIC_URL = "static/"
# Static files are served from the installed apps, so there is nothing to collect.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = HUB_DATA_DIR / "uploads"
_STORAGES = {
    "disk": "django.core.files.storage.FileSystemStorage",
    "database": "hub.storage.backend.DatabaseStorage",
}
STORAGES = {
    "default": {"BACKEND": _STORAGES[choice("HUB_STORAGE", *_STORAGES)]},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Mail

_mail = env.email_url_config(
    url("EMAIL_URL", ("smtp", "smtp+tls", "smtp+ssl"), "smtp+tls://user:password@host:587")
    or "dummymail://"
)
globals().update(_mail)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or "masterdata@localhost"
