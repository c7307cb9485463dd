"""Curves of genus 0: the line, with a short j-map, or a conic without points."""

from __future__ import annotations

from sage.arith.misc import prime_divisors
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import Polynomial, SageMatrix

from .binary import INTEGRAL, SHIFTS, SWAP, best_substitution, substituted
from .conics import line_or_conic
from .embedded import plane_curve
from .functions import j_fraction
from .model import Kind, Model
from .sections import Section, combinations_of
from .source import CurveForms, vanishing_further
from .systems import small_system

# A larger prime would make the moves too many, and has no curve of genus 0 of its own.
_LARGEST_PRIME = 13


def _monic_and_centred(top: Polynomial, low: Polynomial, fixed: int) -> list[int]:
    """Return a substitution that frees the leading term of ``j``, at its pole, from powers."""
    width, leading = top.degree() - low.degree(), top.lc() / low.lc()
    scale = prod((QQ(p) ** -((e + (width - 1) // 2) // width) for p, e in leading.factor()), QQ(1))
    roots = top.radical()
    mean = -roots[roots.degree() - 1] / (roots.lc() * roots.degree() * scale)
    shift = (mean + QQ((1, 2))).floor() if fixed == 1 else 0
    return [scale.numerator(), scale.numerator() * shift, 0, scale.denominator()]


def _with_short_j(line: Model, fixed: int) -> list[Section]:
    """Change the parameter, but for so many of the points infinity and 0."""
    degree = line.source.action.index
    parts = [
        INTEGRAL([part[n, degree - n] for n in range(degree + 1)]) for part in j_fraction(line)
    ]

    def cost(move: SageMatrix) -> tuple[object, ...]:
        top, low = (substituted(part, degree, move) for part in parts)
        common = top.content().gcd(low.content()) * low.leading_coefficient().sign()
        entries = (low // common).list() + (top // common).list()
        leading = (top.lc() / low.lc()).height() if fixed else 1
        return leading, sum(c.nbits() + 4 for c in entries if c), *(-c for c in reversed(entries))

    moves = [*SHIFTS, SWAP, *((1, s * 4**k, 0, 1) for k in range(1, 5) for s in (1, -1))]
    for p in (p for p in prime_divisors(6 * line.source.level) if p <= _LARGEST_PRIME):
        moves += [(1, 0, 0, p), *((p, c - p // 2, 0, 1) for c in range(p))]
    moves = [(a, b, c, d) for a, b, c, d in moves if not any((c, b)[:fixed])]
    start = _monic_and_centred(parts[0], parts[1], fixed) if fixed else [1, 0, 0, 1]
    return combinations_of(best_substitution(cost, moves, start).inverse(), line.coordinates)


def of_genus_zero(source: CurveForms) -> Model:
    forms, cusps = small_system(source)
    if len(forms := line_or_conic(source, forms, 1)) == 3:
        return plane_curve(source, forms, 2)
    # The first rational cusp is the pole, and the widest other one the zero.
    cusps[1:] = sorted(cusps[1:], key=lambda site: -site.width)
    for count, site in enumerate(cusps):
        (form,) = vanishing_further(forms, site)
        if not count:
            forms = [forms[0 if source.relations([form, forms[1]], 1)[1] else 1], form]
        elif not source.relations([form, forms[1]], 1)[1]:
            forms[0] = form
            break
    forms = [source.reduced([form])[0] for form in forms]
    if source.order == 1:
        forms = _with_short_j(Model(source, Kind.LINE, forms, [], 1), len(cusps))
    return Model(source, Kind.LINE, forms, [], 1)
