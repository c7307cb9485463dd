"""The Galois orbit of a dessin and its field of moduli, from an exact map.

The conjugates of the dessin are those of the map in the embeddings of its field. The field of
moduli is fixed by the embeddings that give the dessin itself. So it is the subfield of the right
degree whose generator has one value in all of those.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import combinations

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

from sage_farey.numerics.balls.errors import PrecisionError
from sage_farey.support.aliases import Polynomial, SageElement
from sage_farey.support.progress import with_progress

from .dessin import Dessin
from .enclosures import all_roots, embedding
from .fields import Field


def _check_distinct(fields: list[Field]) -> None:
    """Prove that the embeddings differ, so that none is missing."""
    roots = [embedding(field, 256)(field.sage.gen()) for field in fields]
    if any(a.overlaps(b) for a, b in combinations(roots, 2)):
        raise PrecisionError("the embeddings of the field could not be told apart")


def _check_holds(field: Field, f: Polynomial, z: SageElement, bits: int) -> None:
    """Prove that an embedded field holds the root of a polynomial that a ball encloses."""
    roots = all_roots(
        f.change_ring(ComplexBallField(bits)), f.roots(ComplexField(bits), multiplicities=False)
    )
    own = map(field.to_sage, field.modulus.nfroots(f.__pari__().subst("y", "x")))
    first, *others = (
        [root.overlaps(x) for root in roots] for x in (z, *map(embedding(field, bits), own))
    )
    if sum(first) != 1 or first not in others:
        raise PrecisionError("the embedding of the field of moduli could not be proved")


class Orbit:
    """``dessins`` has each conjugate once, the dessin itself first."""

    def __init__(self, field: Field, certified: Callable[[Field], Dessin | None]) -> None:
        self._field, fields = field, [field, *field.conjugates()[1:]]
        _check_distinct(fields)
        blocks = dict[tuple[tuple[int, ...], ...], list[Field]]()
        for conjugate in with_progress(fields, "conjugates of a Belyi map", len(fields)):
            if (dessin := certified(conjugate)) is None:
                raise PrecisionError("the monodromy of a conjugate map could not be followed")
            blocks.setdefault(dessin.normal_form, []).append(conjugate)
        (own, self._block), *others = blocks.items()
        self.dessins, self.size = [own, *sorted(form for form, _ in others)], len(blocks)

    @cached_property
    def field_of_moduli(self) -> Field:
        """All other subfields of that degree are ruled out, as balls tell two values apart."""
        field = self._field
        if self.size in (1, field.degree):
            return field if self.size > 1 else Field.rationals(field.bad - 1)
        subfields, bits = list(field.modulus.nfsubfields(self.size)), 256
        while True:
            own, *others = (embedding(conjugate, bits) for conjugate in self._block)
            generators = [field.to_sage(image) for _, image in subfields]
            pairs = zip(subfields, generators)
            subfields = [pair for pair, c in pairs if all(own(c).overlaps(e(c)) for e in others)]
            if len(subfields) == 1:
                break
            bits *= 2
        ((polynomial, image),) = subfields
        f, generator = field.lifted(polynomial), field.to_sage(image)
        found = field.containing(f, field.value(image, 256))
        bits += 4 * max(x.height().nbits() for x in (*f, *generator.list()))
        _check_holds(found, f, embedding(field, bits)(generator), bits)
        return found
