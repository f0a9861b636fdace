"""Consentio: a buyer's article references."""
