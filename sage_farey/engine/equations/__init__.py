"""Equations of modular curves over Q, their maps to the j-line, and their rational points."""
