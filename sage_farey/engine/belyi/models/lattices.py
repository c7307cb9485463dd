"""Lattices over a number field, as lattices over Z, and their short bases."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.belyi.enclosures import embedding
from sage_farey.engine.belyi.fields import Field
from sage_farey.engine.belyi.surfaces import dot
from sage_farey.engine.equations.lattices import reducing_change, shortened
from sage_farey.numerics.linear_algebra import hermite_form, saturated_rows
from sage_farey.support.aliases import PariObject, SageElement, SageMatrix

Row = list[SageElement]


class Lattices:
    """Vectors over a field, as rational ones in a basis of its integers."""

    def __init__(self, field: Field) -> None:
        self.field, self.basis = field, [field.to_sage(b) for b in field.nf.nf_get_zk()]
        self._inverse = ~matrix(QQ, [b.list() for b in self.basis])

    def flat(self, row: list[SageElement]) -> list[SageElement]:
        return (matrix(QQ, [self.field.sage(c).list() for c in row]) * self._inverse).list()

    def independent(self, flat_rows: SageMatrix) -> SageMatrix:
        """Return the earliest rows that are independent over the field."""
        size, found = self.field.degree, list[list[SageElement]]()
        for flat in flat_rows:
            flat *= next(filter(None, flat)).sign()
            row = [dot(self.basis, flat[k : k + size]) for k in range(0, len(flat), size)]
            if size == 1 or not found or matrix([*found, row]).rank() > len(found):
                found.append(row)
            if len(found) * size == flat_rows.nrows():
                break
        return matrix(self.field.sage, found)

    def short_basis(self, rows: SageMatrix) -> SageMatrix:
        """Return short integral rows with the same span."""
        flat = [self.flat([b * c for c in row]) for row in rows for b in self.basis]
        return self.independent(shortened(saturated_rows(matrix(QQ, flat))))

    def small_primes(self) -> Iterator[tuple[PariObject, PariObject]]:
        """Yield each prime at which the reduction may be bad, with an element of valuation 1."""
        nf = self.field.nf
        for prime in (prime for p in self.field.small_primes for prime in nf.idealprimedec(p)):
            is_ramified = prime.pr_get_e() > 1
            yield prime, nf.nfbasistoalg(prime.pr_get_gen()) if is_ramified else prime.pr_get_p()

    def patched(self, size: int, parts: list[tuple[list[Row], PariObject]]) -> SageMatrix:
        """Return the lattice that some integral rows span modulo each of some prime powers."""
        nf, whole = self.field.nf, self.field.nf.idealhnf(1)
        for _, power in parts:
            whole = nf.idealmul(whole, power)
        spans = [(rows, nf.idealdiv(whole, power)) for rows, power in parts]
        flat = [
            self.flat([self.field.to_sage(nf.nfbasistoalg(column)) * c for c in row])
            for rows, ideal in [(matrix.identity(ZZ, size).rows(), whole), *spans]
            for row in rows
            for column in ideal
        ]
        return hermite_form(matrix(ZZ, flat))

    def short_for(
        self, lattice: SageMatrix, entries: Row, hermitian: Callable[[Row], SageMatrix]
    ) -> SageMatrix:
        """Return independent short rows, for the sum of the forms that the embeddings give."""
        height = max(x.height().nbits() for c in entries for x in c.list())
        floats = ComplexField(bits := 256 + 6 * (height + lattice.height().nbits()))
        gram, size = lattice.parent().one(), lattice.nrows() // self.field.degree
        for field in self.field.conjugates():
            embedded = embedding(field, 2 * bits)
            own, basis = ([floats(embedded(c).mid()) for c in row] for row in (entries, self.basis))
            images = lattice * matrix.block_diagonal([matrix([basis]).transpose()] * size)
            products = (images * hermitian(own) * images.conjugate_transpose()).list()
            gram += gram.parent()([(z.real() << bits // 2).round() for z in products])
        return self.independent(reducing_change(gram + gram.transpose()) * lattice)
