"""Apicbase: a supplier's assortment for each customer."""
