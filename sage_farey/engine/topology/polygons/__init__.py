"""Fundamental polygons in plain integers, between the kernel and the Sage classes."""
