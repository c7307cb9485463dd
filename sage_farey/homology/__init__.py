"""The first homology of a modular curve, as a Sage module.

From a normalized symbol, this gives classes, the intersection pairing, operators, periods,
submodules and quotients. Start at ``homology``.
"""
