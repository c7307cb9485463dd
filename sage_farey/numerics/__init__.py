"""Arithmetic that knows nothing of modular curves.

It takes matrices of Sage or NumPy, and gives exact echelon forms and polynomials, balls, and
results to a precision, all by calls that can be stopped. Start at ``linear_algebra`` or
``precision``.
"""
