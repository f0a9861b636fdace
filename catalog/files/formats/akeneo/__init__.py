"""Akeneo's CSV and XLSX exports: `structure` reads the reference data, `products` the rest."""
