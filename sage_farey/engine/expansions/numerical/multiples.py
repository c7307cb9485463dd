"""High weights, from a lower one and the forms of level 1.

``Delta`` and ``E4^3`` have no common zero, and for ``k >= 15`` the cusp forms of weight ``k - 12``
have no ``H^1``. So by the pencil trick, the cusp forms of weight ``k + 12`` are spanned by those of
weight ``k`` times ``Delta`` and times ``E4^3``.
"""

from sage.matrix.constructor import matrix
from sage.modular.modform.eis_series import eisenstein_series_qexp
from sage.modular.modform.vm_basis import delta_qexp
from sage.rings.integer_ring import ZZ

from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.precision import bits_of_points
from sage_farey.support.aliases import BallMatrix
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation

from .bounds import monomial_bound
from .cusp_series import CuspSeries

LEAST_WEIGHT = 15


class Multiples:
    """The products of some forms with the monomials of a degree in ``Delta`` and ``E4^3``."""

    def __init__(self, forms: CuspSeries, degree: int) -> None:
        self._forms, self._degree = forms, degree

    def values(self, z: Approximation) -> BallMatrix:
        # Arb carries the point to the standard domain in balls, which costs its length twice.
        bits = bits_of_points(self._forms.bits)
        bits += 2 * max(z(bits)).bit_length()
        values, point = self._forms.values(z), ball_at(z(bits), bits)
        delta, e4 = point.modular_delta(), 45 * point.eisenstein(1)[0] / point.parent().pi() ** 4
        monomials = (delta**i * e4 ** (3 * (self._degree - i)) for i in range(self._degree + 1))
        field = values.base_ring()
        products = (field(m) * value for m in monomials for value in values.list())
        return matrix(field, [[without_underflow(value)] for value in products])

    def envelopes(self, frame: Mat2) -> BallMatrix:
        known = self._forms.envelopes(frame)
        factor = known.base_ring()(monomial_bound(self._degree))
        return matrix(
            known.base_ring(), [[factor * ball] for ball in known.list()] * (self._degree + 1)
        )

    def expansions(self, frame: Mat2, terms: int) -> BallMatrix:
        known, view = self._forms.expansions(frame, terms), self._forms.view(frame)
        rows, period = known.nrows() * (self._degree + 1), view.width * view.stride
        check_size(rows * terms * (300 + self._forms.bits), f"{terms} terms of {rows} forms")
        length, ring = terms // period + 2, known.base_ring()["q"]
        delta = delta_qexp(length)
        cube = eisenstein_series_qexp(4, length, ZZ, normalization="integral") ** 3
        forms, products = [ring(list(row)) for row in known], []
        for i in range(self._degree + 1):
            spaced = [0] * (length * period)
            spaced[::period] = (delta**i * cube ** (self._degree - i)).padded_list(length)
            monomial = ring(spaced[:terms])
            products += [(monomial * form).padded_list(terms) for form in forms]
        return matrix(known.base_ring(), rows, terms, products)
