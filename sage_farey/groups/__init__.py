"""Subgroups of the modular group as Sage parents.

From anything that gives a coset action, this makes a ``FareySubgroup``. Start at ``subgroup``.
"""
