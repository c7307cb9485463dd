"""The Galois orbit of a dessin and its field of moduli, from an exact map.

The conjugates of the dessin are those of the map in the embeddings of its field. The field of
moduli is fixed by the embeddings that give the dessin itself. So it is the subfield of the right
degree whose generator has one value in all of those.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from sage_farey.numerics.balls.errors import PrecisionError
from sage_farey.support.progress import with_progress

from .dessin import Dessin
from .enclosures import embedding
from .fields import Field


class Orbit:
    """``dessins`` has each conjugate once, the dessin itself first."""

    def __init__(self, field: Field, certified: Callable[[Field], Dessin | None]) -> None:
        self._field, fields = field, [field, *field.conjugates()[1:]]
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
        return field.containing(field.lifted(polynomial), field.value(image, 256))
