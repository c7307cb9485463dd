"""Farey symbols as Sage objects.

From a group or from vertices, this gives the two classes of symbols, which hold a polygon of the
engine. Start at ``symbol``; each other module adds one family of methods.
"""
