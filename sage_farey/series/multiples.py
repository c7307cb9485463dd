"""High weights, from a lower one and the forms of level 1.

From weight 15 on, cusp forms take any values at the cusps after division by ``Delta``. So the forms
of weight ``k + 12`` are spanned by those of weight ``k`` times ``Delta`` and times ``E4^3``.
"""

from sage.matrix.constructor import matrix
from sage.modular.modform.eis_series import eisenstein_series_qexp
from sage.modular.modform.vm_basis import delta_qexp
from sage.rings.integer_ring import ZZ

from ..aliases import BallMatrix
from ..balls.arb import ball_at, without_underflow
from ..cosets.cusps import width_of
from ..kernel.matrix import Mat2
from ..limits import check_size
from ..points import InnerPoint
from .cusp_series import CuspSeries

LEAST_WEIGHT = 15


class Multiples:
    """The products of some forms with the monomials of a degree in ``Delta`` and ``E4^3``."""

    def __init__(self, forms: CuspSeries, degree: int) -> None:
        self._forms, self._degree, self.bits = forms, degree, forms.bits

    def values(self, z: InnerPoint) -> BallMatrix:
        values, point = self._forms.values(z), ball_at(z, self.bits + max(z).bit_length())
        delta, e4 = point.modular_delta(), 45 * point.eisenstein(1)[0] / point.parent().pi() ** 4
        monomials = (delta**i * e4 ** (3 * (self._degree - i)) for i in range(self._degree + 1))
        field = values.base_ring()
        return matrix(
            field,
            [[without_underflow(field(m) * value)] for m in monomials for value in values.list()],
        )

    def coefficients(self, frame: Mat2, count: int) -> BallMatrix:
        action, known = self._forms.layout.action, self._forms.coefficients(frame, count)
        rows = known.nrows() * (self._degree + 1)
        check_size(rows * count * (300 + self.bits), f"{count} terms of {rows} forms")
        width = width_of(action, action.cusp[action.state_of(frame) >> 1])
        length, ring = count // width + 2, known.base_ring()["q"]
        delta, cube = (
            delta_qexp(length),
            eisenstein_series_qexp(4, length, ZZ, normalization="integral") ** 3,
        )
        forms, products = [ring(list(row)) for row in known], []
        for i in range(self._degree + 1):
            spaced = [0] * (length * width)
            spaced[::width] = (delta**i * cube ** (self._degree - i)).padded_list(length)
            monomial = ring(spaced[:count])
            products += [(monomial * form).padded_list(count) for form in forms]
        return matrix(known.base_ring(), products)
