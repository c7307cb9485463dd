"""Modular forms of any group and weight, as Fourier series in balls.

From a coset action and a weight, this gives bases, and the sums, products and values of their
forms. Start at ``law``, and then ``solver``.
"""
