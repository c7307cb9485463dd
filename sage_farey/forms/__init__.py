"""Cusp forms of any weight, for any subgroup."""
