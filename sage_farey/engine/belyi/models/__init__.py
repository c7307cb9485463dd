"""A Belyi map on a model of any genus, from numerical series of its coordinates.

``pointed`` and ``class_sums`` give coordinates that are defined over a number field. ``equations``
finds the curve and the map among their relations, as an ``embedded.Embedded``, and ``plane``
certifies that. ``line`` does both for the projective line. Start at ``equations``.
"""
