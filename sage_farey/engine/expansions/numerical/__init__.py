"""Modular forms of any weight as Fourier series at all cusps: the solver, and what it gives."""
