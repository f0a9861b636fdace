"""The baseline: the same catalogue kept the stock Django way. It keeps no history."""
