"""Fundamental polygons in plain integers.

From a coset action or from a user's vertices, this gives unimodular and normalized Farey symbols,
with their gluings and words. Start at ``polygon``; ``swept`` has the default normalization.
"""
