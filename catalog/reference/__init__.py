"""Reference data: what documents name by code."""
