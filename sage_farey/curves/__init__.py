"""Modular curves over the rationals, and the factors of their Jacobians."""
