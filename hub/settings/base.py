"""The hub, Django, the database and files."""

from pathlib import Path

from hub import datadir
from hub.settings.connectors import CONNECTOR_APPS
from hub.settings.environment import database, env

# The hub

HUB_DATA_DIR = datadir.prepare(env.str("HUB_DATA_DIR", "hub-data"))
HUB_LANGUAGE = env.str("HUB_LANGUAGE", "en")
HUB_CURRENCY = env.str("HUB_CURRENCY", "EUR").upper()

# Django

DEBUG = env.bool("HUB_DEBUG", False)
SECRET_KEY = env.str("HUB_SECRET_KEY", "") or datadir.stored_key(HUB_DATA_DIR / "secret-key")
ALLOWED_HOSTS = env.list("HUB_ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
ROOT_URLCONF = "hub.urls"
WSGI_APPLICATION = "hub.wsgi.application"
TIME_ZONE = env.str("HUB_TIME_ZONE", "UTC")
USE_TZ = True

INSTALLED_APPS = [
    "hub",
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
