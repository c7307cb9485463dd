"""What every layer uses.

This takes users' input and Sage's quirks, and gives plain integers, limits, interrupts and
progress. Start at ``reading`` for a new kind of input, and at ``_sage`` for a new version of Sage.
"""
