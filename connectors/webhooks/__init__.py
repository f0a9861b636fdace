"""Webhooks: telling other systems which articles are new, modified or withdrawn."""
