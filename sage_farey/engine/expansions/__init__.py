"""Modular forms as series at all cusps.

From a coset action, ``numerical`` gives them in balls for any group. From a subgroup of GL2(Z/N),
``rational`` gives them exactly.
"""
