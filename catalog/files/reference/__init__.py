"""Files of categories and of attributes. `kinds` is the way in."""
