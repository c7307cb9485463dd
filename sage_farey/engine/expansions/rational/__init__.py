"""Modular forms over Q, with exact expansions at all cusps.

From a subgroup of GL2(Z/N), this gives echelon bases, by traces of products of Eisenstein series,
and their operators. Start at ``descent``, and then ``rational_forms``.
"""
