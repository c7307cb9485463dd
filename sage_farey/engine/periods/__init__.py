"""Period matrices and integrals, in balls.

From the cycles, with exact q-expansions or the solver's series, this gives proved periods of the
curve and its subvarieties. Start at ``matrices``.
"""
