"""Spaces of modular forms and their elements, as users see them.

From a group, a curve or a homology, this gives exact and numerical spaces, which ask
``engine.expansions``. Start at ``space`` and ``form``, which both kinds share.
"""
