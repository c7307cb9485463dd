"""Belyi maps.

From two permutations, this gives the map in numbers, or over a number field with a certificate.
Start at ``cover``. In genus 0 and 1, ``maps`` goes through ``start``, ``newton``, ``recognition``
and ``certificate``. Higher genus and the field of moduli need ``differentials`` and ``models``.
"""
