"""The bound for exact q-expansions. The manual's page on proofs derives it."""


def coefficient_growth(largest: int, edges: int) -> int:
    """``C = 3 t l``, with ``|a_n| <= C n^2`` for the forms that are read from Hecke operators."""
    return 3 * largest * edges
