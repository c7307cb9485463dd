"""Equations of curves over Q.

From the exact forms of a curve, this gives a small model, the map to the j-line, and the rational
points up to a height. Start at ``equations``; ``source`` has the forms, and ``search`` the points.
"""
