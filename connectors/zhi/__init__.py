"""The ZHI repository: products and their reference data, pushed and pulled."""
