"""The mathematics, on integers, arrays and balls.

It takes coset actions and matrices, and gives polygons, operators, periods, forms and equations,
which the packages at the top make into Sage's objects. Start at ``curves``, which owns the rest.
"""
