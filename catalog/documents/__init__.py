"""The article document: its schema, and pure functions on it."""
