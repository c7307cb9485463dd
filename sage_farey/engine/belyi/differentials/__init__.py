"""The series of the differentials at the vertices of a dessin of genus 2 or more, in numbers.

Start at ``echelon``. ``jets`` has them from Hejhal's method, ``pencil`` makes a plane curve of
that, and ``nodal`` refines the curve to any precision.
"""
