"""The scale that makes weighted elements of a number field integral and small."""

from __future__ import annotations

from collections.abc import Sequence
from math import log

from sage.libs.pari import pari

from sage_farey.support.aliases import PariObject

from .fields import Field

Weighted = Sequence[tuple[PariObject, int]]


def _ideal(field: Field, elements: Weighted, has_large_primes: bool) -> PariObject:
    """Return the ideal of the scales that make all values integral.

    The first value is a unit at the good primes.
    """
    nf, (unit, weight) = field.nf, elements[0]
    columns = [(nf.nfalgtobasis(c), w) for c, w in elements]
    ideal, rest = nf.idealhnf(1), nf.idealhnf(unit if has_large_primes else 1)
    suspects = nf.nfeltnorm(unit).numerator()
    for column, _ in columns:
        suspects = suspects.lcm(column.denominator())
    for p in (p for p in field.small_primes if suspects % p == 0):
        for prime in nf.idealprimedec(p):
            least = min(int(nf.nfeltval(column, prime)) // w for column, w in columns)
            ideal = nf.idealmul(ideal, nf.idealpow(prime, -least))
            if has_large_primes:
                rest = nf.idealmul(rest, nf.idealpow(prime, -nf.idealval(rest, prime)))
    root = pari("(K, I, n) -> my(J); if(idealispower(K, I, n, &J), J, 1)")(nf, rest, weight)
    return nf.idealdiv(ideal, root)


def best_scale(field: Field, elements: Weighted, has_large_primes: bool = False) -> PariObject:
    """Return a short vector of that ideal, for a norm that evens out the embeddings."""
    elements = [(c, w) for c, w in elements if c]
    nf, ideal = field.nf, _ideal(field, elements, has_large_primes)
    if field.degree == 1:
        return nf.nfbasistoalg(ideal[0])
    columns = [nf.nfalgtobasis(c) for c, _ in elements]
    entries = (abs(x) for column in [*columns, *ideal] for x in column / column.content())
    bits = 256 + 3 * max(int(x).bit_length() for x in entries)
    roots = field.modulus.polroots(precision=bits)
    table = pari([pari([b.subst("y", y) for y in roots]).Col() for b in nf.nf_get_zk()]).matconcat()
    sizes = ([float(abs(x).log()) / w for x in table * c] for c, (_, w) in zip(columns, elements))
    logs = [max(row) / log(2) for row in zip(*sizes)]
    whole, parts = zip(*(divmod(x - min(logs), 1) for x in logs))
    factors = pari([round(2 ** (64 + part)) << int(n) for n, part in zip(whole, parts)])
    scaled = factors.matdiagonal() * table * (ideal / ideal.content())
    change = (scaled.real() + scaled.imag()).round(estimate=True)[0].qflll()
    return nf.nfbasistoalg(ideal * change[0])
