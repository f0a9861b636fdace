"""Values as people write them. A cell that cannot be read raises ValueError with a message."""
