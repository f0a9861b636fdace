"""B2Market: generic products, their variants and their rates."""
