"""Belyi maps of genus 0 and 1.

From two permutations, this gives the map in numbers, or over a number field with a certificate.
Start at ``maps``, which goes through ``start``, ``newton``, ``recognition`` and ``certificate``.
"""
