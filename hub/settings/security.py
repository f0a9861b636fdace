"""Who may reach the hub, and how. An https address in HUB_URL turns on the production settings."""

from datetime import timedelta
from urllib.parse import urlsplit

from hub import datadir
from hub.settings.base import HUB_DATA_DIR
from hub.settings.environment import env, url

HUB_URL = url("HUB_URL", ("https", "http"), "https://hub.example.com").rstrip("/")
_address = urlsplit(HUB_URL)

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("HUB_ALLOWED_HOSTS", default=[])]
if _address.hostname:
    ALLOWED_HOSTS.append(_address.hostname)
    CSRF_TRUSTED_ORIGINS = [f"{_address.scheme}://{_address.netloc}"]

if _address.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# The first key encrypts stored secrets and all of them decrypt. The secret key is the last.
HUB_ENCRYPTION_KEY_FILE = HUB_DATA_DIR / "encryption-keys"
HUB_ENCRYPTION_KEYS: list[str] = [
    *env.list("HUB_ENCRYPTION_KEYS", default=[]),
    *datadir.read_lines(HUB_ENCRYPTION_KEY_FILE),
]

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# Both together, so that a stranger cannot lock a user out, nor one user a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "hub.middleware.client_address"
AXES_LOCKOUT_TEMPLATE = "hub/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False
