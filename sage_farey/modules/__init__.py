"""Sage's free modules with names for the basis, which homology, forms and modular symbols share.

A subclass gives its rank and its operators, and gets submodules, maps and changes of ring. Start at
``base``.
"""
