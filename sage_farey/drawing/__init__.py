"""Pictures and notation.

A polygon or a dessin is first made into a scene, which becomes Sage graphics or TikZ. Start at
``scene``, and then ``domain``.
"""
