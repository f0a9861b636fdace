"""The master data. This package knows no platform."""
