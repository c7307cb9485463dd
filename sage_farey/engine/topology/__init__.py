"""The curve of a subgroup as a surface made of triangles.

A group gives ``cosets``, those give ``polygons``, and a normalized polygon gives ``cycles``, the
homology. Read them in that order.
"""
