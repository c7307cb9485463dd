"""Read what users hand over as plain integers, or say what is wrong with it.

There is one reader for each kind of thing. Each takes what Sage, libgap, PARI and NumPy hold, and
what GAP, Magma, PARI and the LMFDB print. Text is parsed, never evaluated. Start at ``foreign``,
which all use; a new kind of input goes to the reader of what it stands for.
"""
