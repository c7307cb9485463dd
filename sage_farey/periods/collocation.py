"""Periods for any subgroup, by a form of Hejhal's method. The error is estimated, not proved.

The integral of a cusp form, seen from the coset ``x``, is a Fourier series ``u_x`` in the local
parameter at the cusp of ``x``. Such series come from a cusp form exactly when
``u_x(z) - u_xS(-1/z)`` is constant, and that constant is the integral along the edge ``x``.
Asking for this at points of a horocycle is a linear system whose kernel has dimension ``g``.

Random vectors are projected on the kernel by SciPy's LSQR in machine precision, again and
again, with residuals that Arb computes in full precision.
"""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from scipy.sparse.linalg import LinearOperator, lsqr

from ..aliases import BallMatrix, RealBall, SageRing
from ..cycles.basis import Cycles
from ..kernel.action import CosetAction
from ..limits import check_size
from ..linear_algebra import product
from ..native import integer_array
from ..progress import reporter
from .balls import PrecisionError, midpoints, normalized_periods

# Below sqrt(3)/2, so that -1/z lies higher than z all along the horocycle.
_HEIGHT = QQ((4, 5))
_LSQR_TOLERANCE = 1e-12
_SAFETY = 2**8


def _to_balls(field: SageRing, blocks: np.ndarray) -> list[BallMatrix]:
    # Going through RR spares a slow search for a conversion, for each entry.
    return [
        matrix(field, [[field(RR(z.real), RR(z.imag)) for z in row] for row in block.tolist()])
        for block in blocks
    ]


class _System:
    """The linear conditions, on ``terms`` coefficients for each coset.

    Cosets are taken in the order of ``action.around``. At a cusp of width ``w``, its ``r``-th
    coset holds the coefficients of ``q^(r + w k)``, for ``r = 1, ..., w``.
    """

    def __init__(self, action: CosetAction, forms: int, bits: int) -> None:
        self.forms, self.field = forms, ComplexBallField(bits + 64)
        self.terms = math.ceil((bits + 8) * math.log(2) / (2 * math.pi * float(_HEIGHT)))
        self.samples = self.terms + 2
        self.cosets = np.asarray(action.around) >> 1
        self.place = np.argsort(self.cosets)
        self.opposite = self.place[np.asarray(action.s)[self.cosets]]
        entries = 2 * self.samples * (forms + self.terms) * action.index
        entries += sum(width**2 for width in set(action.widths()))
        check_size(entries * (300 + bits // 2), f"the linear system for {forms} cusp forms")
        blocks = defaultdict(list)
        for start, width in zip(action.cusp_start, action.widths()):
            blocks[width].append(range(start, start + width))
        self.blocks = {width: np.array(ranges) for width, ranges in blocks.items()}
        self.local = {width: self._local_matrices(width) for width in self.blocks}
        self.fourier = {width: self._fourier_matrix(width) for width in self.blocks}
        self.rough = np.empty((action.index, 2 * self.samples, self.terms), dtype=complex)
        for width, places in self.blocks.items():
            self.rough[places] = [midpoints(local) for local in self.local[width]]

    def _local_matrices(self, width: int) -> list[BallMatrix]:
        """Return for each ``r`` the values of its powers of ``q`` at the ``z`` and the ``-1/z``."""
        field = self.field
        low = [
            field(QQ((2 * m + 1 - self.samples, 2 * self.samples)), _HEIGHT)
            for m in range(self.samples)
        ]
        phases = [
            2 * field.pi() * field(0, 1) * (z - field(0, _HEIGHT))
            for z in low + [-1 / z for z in low]
        ]
        steps = [[(k * phase).exp() for k in range(self.terms)] for phase in phases]
        matrices = []
        for r in range(1, width + 1):
            rows = [
                [first * step for step in row]
                for first, row in zip(((x * r / width).exp() for x in phases), steps)
            ]
            local = matrix(field, rows)
            # Slow modes hardly vary along the horocycle; this evens out the columns.
            local.rescale_col(0, field(max(1, QQ((width, 2 * r)))))
            matrices.append(local)
        return matrices

    def _fourier_matrix(self, width: int) -> BallMatrix:
        field = self.field
        scale = field(width).sqrt()
        roots = [(field(0, 2 * n) * field.pi() / width).exp() / scale for n in range(width)]
        return matrix(
            field, [[roots[j * r % width] for r in range(1, width + 1)] for j in range(width)]
        )

    def _transform(self, values: np.ndarray, forward: bool) -> np.ndarray:
        result = np.empty_like(values)
        for places in self.blocks.values():
            block = values[places]
            if forward:
                result[places] = np.fft.ifft(np.roll(block, 1, axis=1), axis=1, norm="ortho")
            else:
                result[places] = np.roll(np.fft.fft(block, axis=1, norm="ortho"), -1, axis=1)
        return result

    def _apply(self, vector: np.ndarray) -> np.ndarray:
        values = self._transform(self.rough @ vector.reshape(-1, self.terms, self.forms), True)
        jumps = values[:, : self.samples] - values[self.opposite, self.samples :]
        return (jumps - jumps.mean(axis=1, keepdims=True)).ravel()

    def _apply_adjoint(self, vector: np.ndarray) -> np.ndarray:
        jumps = vector.reshape(-1, self.samples, self.forms)
        jumps = jumps - jumps.mean(axis=1, keepdims=True)
        values = self._transform(np.hstack([jumps, -jumps[self.opposite]]), False)
        return (self.rough.conj().transpose(0, 2, 1) @ values).ravel()

    def correction(self, residual: np.ndarray) -> np.ndarray:
        """Return the smallest coefficients that have this residual, in machine precision."""
        shape = residual.size, len(self.cosets) * self.terms * self.forms
        operator = LinearOperator(shape, self._apply, self._apply_adjoint, dtype=complex)
        solution = lsqr(
            operator,
            residual.ravel(),
            atol=_LSQR_TOLERANCE,
            btol=_LSQR_TOLERANCE,
            conlim=0,
            iter_lim=1000 + 20 * len(self.cosets),
        )[0]
        return solution.reshape(-1, self.terms, self.forms)

    def random_solutions(self) -> np.ndarray:
        shape = len(self.cosets), self.terms, self.forms
        start = np.random.RandomState(0).standard_normal(shape).astype(complex)
        return start - self.correction(self._apply(start))

    def evaluate(self, coefficients: list[BallMatrix]) -> tuple[BallMatrix, list[BallMatrix]]:
        """Return the integral of each form along each edge, and the residual for each coset."""
        values: list[BallMatrix] = [None] * len(coefficients)
        for width, blocks in self.blocks.items():
            for places in blocks.tolist():
                rows = [
                    (local * coefficients[x]).list() for local, x in zip(self.local[width], places)
                ]
                flat = product(self.fourier[width], matrix(self.field, rows)).list()
                for i, x in enumerate(places):
                    values[x] = flat[i * len(rows[0]) : (i + 1) * len(rows[0])]
        half = self.samples * self.forms
        integrals, residuals = [], []
        for own, opposite in zip(values, self.opposite):
            jumps = [low - high for low, high in zip(own[:half], values[opposite][half:])]
            integrals.append(jumps[: self.forms])
            residuals.append([jump - jumps[i % self.forms] for i, jump in enumerate(jumps)])
        return matrix(self.field, integrals), matrix(self.field, residuals)


def collocation_periods(cycles: Cycles, bits: int) -> BallMatrix:
    """Return ``[1 | tau]``, in balls whose radius is an estimate of the error."""
    genus = cycles.genus
    system = _System(cycles.action, genus, bits)
    field = system.field
    counts = cycles.basis_counts(system.place, cycles.action.index)
    basis = integer_array(counts).change_ring(field)
    coefficients = _to_balls(field, system.random_solutions())
    report = reporter("bits of the cusp forms found", bits)
    # The size of the last residual, and how far tau has moved for each unit of residual.
    size, sensitivity, tau = field(1).real(), field(1).real(), None
    while True:
        integrals, residuals = system.evaluate(coefficients)
        previous, tau = tau, normalized_periods(product(basis, integrals).transpose())
        if previous is not None:
            sensitivity = sensitivity.max(_largest(tau - previous) / size)
        rough = midpoints(residuals * ~size).reshape(-1, system.samples, genus)
        rough -= rough.mean(axis=1, keepdims=True)
        gain = float(np.abs(rough).max())
        size *= field(RR(gain)).real()
        report(-int(size.mid().log2()))
        if previous is not None and (gain > 2**-8 or size < field(2).real() ** -(bits + 8)):
            break
        steps = _to_balls(field, system.correction(rough / gain))
        coefficients = [old - step * size for old, step in zip(coefficients, steps)]
    if not size < field(2).real() ** (16 - bits):
        raise PrecisionError(f"the search for cusp forms stalled at {-int(size.mid().log2())} bits")
    error = _SAFETY * (size * sensitivity).max(_largest(tau - tau.transpose()))
    balls = matrix(field, genus, genus, [entry.add_error(error) for entry in tau.list()])
    return balls.parent().one().augment(balls)


def _largest(balls: BallMatrix) -> RealBall:
    return balls.base_ring()(max(abs(entry.mid()) for entry in balls.list())).real()
