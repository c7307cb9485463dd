"""Coordinates in which a binary form with distinct roots is small, over a number field.

At a prime, the lattices of coordinates form a tree. Only if more than half of the roots meet modulo
the prime can a step lower the discriminant. At each embedding, the roots give the
covariant Hermitian form ``Q_0`` of Stoll and Cremona, *On the reduction theory of binary forms*.
The new coordinates are short for the sum of those, in the lattice where the steps end.
"""

from __future__ import annotations

from math import prod

from sage.libs.pari import pari
from sage.matrix.constructor import matrix

from sage_farey.support.aliases import PariObject, SageElement, SageMatrix

from .lattices import Lattices

# The coefficients of z^m, x z^(m - 1), ..., x^m.
BinaryForm = list[SageElement]


def moved(form: BinaryForm, rows: SageMatrix) -> BinaryForm:
    """Return the form on the combinations of two rows."""
    ring = rows.base_ring()["x"]
    (x, z), total, power = (ring(list(column)[::-1]) for column in rows.columns()), 0, ring.one()
    for c in reversed(form):
        total, power = x * total + c * power, power * z
    return ring(total).padded_list(len(form))


def _crowded_root(nf: PariObject, prime: PariObject, form: list[PariObject]) -> PariObject | None:
    """Return the residue of more than half of the roots of a primitive form, if that is finite."""
    residues = nf.nfmodprinit(prime)
    reduced = pari([nf.nfmodpr(c, residues) for c in form]).Polrev()
    if 2 * reduced.poldegree() >= len(form):
        for f, power in zip(*reduced.factor()):
            if 2 * power >= len(form):
                return nf.nfbasistoalg(nf.nfmodprlift(-f.polcoef(0) / f.polcoef(1), residues))
    return None


def _walk(
    nf: PariObject, prime: PariObject, step: PariObject, form: list[PariObject]
) -> tuple[PariObject, int]:
    """Return the centre of the crowd of roots, and the steps towards it that pay."""

    def content() -> PariObject:
        return min(nf.nfeltval(c, prime) for c in form if c)

    centre, depth, gain = pari(0), 0, content()
    while True:
        form = list(pari(form) / step**gain)
        if (root := _crowded_root(nf, prime, form)) is None:
            return centre, depth
        form = list(pari(form).Polrev().subst("x", pari([step, root]).Pol()).Vecrev(len(form)))
        if 2 * (gain := content()) < len(form):
            return centre, depth
        centre, depth = centre + root * step**depth, depth + 1


def _minimal_lattice(lattices: Lattices, form: BinaryForm) -> SageMatrix:
    field, nf, entries = lattices.field, lattices.field.nf, [c.__pari__() for c in form]
    ends = []
    for prime, step in lattices.small_primes():
        for sign in (1, -1):
            centre, depth = _walk(nf, prime, step, entries[::sign])
            if depth:
                ends.append(([[field.to_sage(centre), 1][::sign]], nf.idealpow(prime, depth)))
                break
    return lattices.patched(2, ends)


def _covariant(form: BinaryForm) -> SageMatrix:
    """Return the Hermitian form, with determinant 1."""
    field, degree = form[0].parent(), len(form) - 1
    f = field["x"](form)
    lines = [(field(1), -field(z)) for z in pari(f).polroots(precision=field.precision())]
    lines += [(field(0), field(1))] * (degree - f.degree())
    total = matrix(field, 2)
    for i, (a, b) in enumerate(lines):
        gaps = prod((a * d - b * c).norm() for k, (c, d) in enumerate(lines) if k != i)
        column = matrix(2, 1, [a, b])
        total += column * column.conjugate_transpose() / field(gaps).real().nth_root(degree - 2)
    return total / (total[0, 0] * total[1, 1] - total[0, 1].norm()).real().sqrt()


def reducing_rows(lattices: Lattices, form: BinaryForm) -> SageMatrix:
    """Return the rows for ``moved``. The degree is at least 3."""
    return lattices.short_for(_minimal_lattice(lattices, form), form, _covariant)
