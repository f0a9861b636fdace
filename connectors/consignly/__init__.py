"""Consignly: the products in a warehouse."""
