"""Homology classes and Hecke operators in plain arrays, below the Sage classes."""
