"""Sage's free modules, with names for the basis: what homology and modular symbols share."""
