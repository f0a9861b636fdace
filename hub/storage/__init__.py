"""Files kept in the database, so that web servers and workers need no shared disk."""
