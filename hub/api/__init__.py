"""The hub API: tokens, and the routes of the catalogue and the connectors under one root."""
