"""The periods along a lattice that spans an abelian subvariety of the Jacobian."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from scipy.linalg import qr

from sage_farey.engine.topology.cycles.lattices import gram_matrix
from sage_farey.numerics.balls.arb import midpoints, solve, symmetrized
from sage_farey.numerics.balls.contracts import DECISION_BITS, by_parts
from sage_farey.numerics.balls.pivots import is_negligible, pivots
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.precision import Budget, to_precision
from sage_farey.support.aliases import BallMatrix, RealBall, SageMatrix

from .matrices import Change, Ends, Periods, no_periods
from .reduction import reducing_rows


def _best_columns(balls: BallMatrix) -> list[int]:
    """Return the places of as many well separated columns as there are rows."""
    scale = max(abs(z.mid()) for z in balls.list())
    order = qr(midpoints(balls * ~balls.base_ring()(scale)), mode="r", pivoting=True)[1]
    return sorted(order[: balls.nrows()].tolist())


def _in_floats(entries: SageMatrix) -> np.ndarray:
    return np.array([list(map(complex, row)) for row in entries])


class Subvariety:
    """A complex torus, from the rational coordinates of a Frobenius basis and its type."""

    def __init__(self, periods: Periods, rows: SageMatrix, degrees: list[Integer]) -> None:
        self.periods, self.rows, self.degrees = periods, rows, degrees

    def _normalized(self, balls: BallMatrix) -> BallMatrix:
        """Return the periods of the differentials of the torus that have ``A = 1``."""
        size = len(self.degrees)
        along = product(balls, self.rows.transpose().change_ring(balls.base_ring()))
        chosen = along.matrix_from_rows(_best_columns(along[:, :size].transpose()))
        normalized = solve(chosen[:, :size], chosen)
        # The span is complex exactly when the other differentials give nothing new.
        residual = along - product(along[:, :size], normalized)
        if not all(z.contains_zero() for z in residual.list()) or not all(
            map(is_negligible, residual.list())
        ):
            raise ValueError(
                "this is not an abelian subvariety: its real span is not a complex subspace"
            )
        return normalized

    def budget(self) -> Budget:
        return self.periods.budget().deciding(DECISION_BITS)

    def _to_precision(self, compute: Change, prec: int, as_balls: bool = False) -> SageMatrix:
        if not self.degrees:
            return no_periods(0, prec, as_balls)
        return to_precision(compute, prec, self.budget(), by_parts, as_balls)

    def _normalized_at(self, bits: int) -> BallMatrix:
        return self._normalized(self.periods.period_balls(bits))

    def check(self) -> None:
        """Raise an error unless the lattice spans a subvariety."""
        self._to_precision(self._normalized_at, DECISION_BITS)

    def riemann_matrix(self, prec: int, as_balls: bool = False) -> SageMatrix:
        def compute(bits: int) -> BallMatrix:
            primitive = matrix.diagonal([degree // self.degrees[0] for degree in self.degrees])
            tau = self._normalized_at(bits)[:, len(self.degrees) :]
            return symmetrized(product(primitive.dense_matrix().change_ring(tau.base_ring()), tau))

        return self._to_precision(compute, prec, as_balls)

    def _in_echelon_form(self, bits: int, wants_periods: bool) -> BallMatrix:
        """Return the periods of the differentials, or their rows in the basis of the curve."""
        balls = self.periods.period_balls(bits)
        normalized, genus = self._normalized(balls), balls.nrows()
        # Extended by 0 on the complement, the differentials are known by their A-periods.
        along_a = product(normalized, self._projections(genus).change_ring(balls.base_ring()))
        in_basis = solve(balls[:, :genus].transpose(), along_a.transpose()).transpose()
        square = in_basis.matrix_from_columns(pivots(in_basis, len(self.degrees))[1])
        return solve(square, normalized if wants_periods else in_basis)

    def period_matrix(self, prec: int, as_balls: bool = False) -> SageMatrix:
        return self._to_precision(
            partial(self._in_echelon_form, wants_periods=True), prec, as_balls
        )

    def differentials(self, bits: int) -> BallMatrix:
        return self._in_echelon_form(bits, False)

    def integral(self, ends: Ends, radii: RealBall, prec: int, as_balls: bool) -> SageMatrix:
        if not self.degrees:
            return no_periods(1, prec, as_balls)
        return self.periods.integral(ends, radii, prec, as_balls, self.differentials)

    @cached_property
    def reduction(self) -> SageMatrix:
        """The basis in which the Riemann matrix is reduced. It comes from a fixed precision."""
        if len(set(self.degrees)) > 1:
            raise ValueError(
                f"a reduced matrix needs a principal polarization, not the type {self.degrees}"
            )
        total = matrix.identity(ZZ, self.rows.nrows())
        torus, size = self, len(self.degrees)
        # The errors of one pass are found by the next.
        while size and (step := reducing_rows(_in_floats(torus.riemann_matrix(53)))) != 1:
            total = product(step, total)
            torus = self.in_basis(total)
        return total

    def in_basis(self, rows: SageMatrix) -> Subvariety:
        return Subvariety(self.periods, product(rows, self.rows), self.degrees)

    def _projections(self, genus: int) -> SageMatrix:
        """Return a column for each ``a_i`` of the curve: its projection, in our basis."""
        size = len(self.degrees)
        a, b = self.rows[:size], self.rows[size:]
        scales = matrix.diagonal(
            [~gram_matrix(a[i : i + 1], b[i : i + 1])[0, 0] for i in range(size)]
        )
        return (scales * b[:, genus:]).stack(-scales * a[:, genus:]).dense_matrix()


class Jacobian(Subvariety):
    """The whole torus, whose periods need no decision."""

    def __init__(self, periods: Periods, genus: int) -> None:
        self.periods, self.degrees = periods, [ZZ.one()] * genus

    @cached_property
    def rows(self) -> SageMatrix:
        return matrix.identity(ZZ, 2 * len(self.degrees))

    def riemann_matrix(self, prec: int, as_balls: bool = False) -> SageMatrix:
        return self.periods.riemann_matrix(prec, as_balls)

    def period_matrix(self, prec: int, as_balls: bool = False) -> SageMatrix:
        return self.periods.period_matrix(prec, as_balls)

    def integral(self, ends: Ends, radii: RealBall, prec: int, as_balls: bool) -> SageMatrix:
        return self.periods.integral(ends, radii, prec, as_balls)
