"""A form as a sum of products of elements of bases, which can be found to any precision."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from operator import mul
from typing import TypeVar

from sage.rings.complex_arb import ComplexBallField
from sage.rings.real_mpfr import RealField

from sage_farey.engine.topology.cosets.cusps import period_at
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.padics import is_p_adic
from sage_farey.numerics.precision import Budget, for_all
from sage_farey.support.aliases import SageElement, SageRing
from sage_farey.support.limits import check_size
from sage_farey.support.points import Approximation

from .bases import Basis

Entry = TypeVar("Entry")


def field_for(bits: int) -> SageRing:
    return ComplexBallField(bits + 96)


def spread(entries: Sequence[Entry], step: int, zero: Entry, terms: int) -> list[Entry]:
    """Return the first coefficients of a series in ``q^step``."""
    result = [zero] * terms
    result[::step] = entries[: -(-terms // step)]
    return result


def series_product(
    ring: SageRing,
    factors: Sequence[tuple[Callable[[int], list[Entry]], int]],
    terms: int,
    period: int,
) -> list[Entry]:
    """Return the first terms of a product, in the parameter of a period.

    Each factor gives any number of terms, and has its own period; they differ at an irregular cusp.
    """
    common = max(period, *(own for _, own in factors))
    length = terms * common // period
    first, second = (
        spread(entries(-(-length * own // common)), common // own, ring.zero(), length)
        for entries, own in factors
    )
    if is_p_adic(ring):
        # Sage's polynomials drop a last coefficient O(p^n).
        return [
            ring.sum(map(mul, first, second[n::-1])) for n in range(0, length, common // period)
        ]
    whole = ring["q"](first) * ring["q"](second)
    return whole.truncate(length).padded_list(length)[:: common // period]


class Expression(ABC):
    """Results are balls, and ``bits`` is the working precision."""

    def __init__(
        self, action: CosetAction, weight: int, bases: Iterable[Basis], unit: SageElement
    ) -> None:
        """``unit`` is the size of the scalars: what 1 is for an element of a basis."""
        self.action, self.weight, self.bases, self.unit = action, weight, set(bases), unit

    def period(self, frame: Mat2) -> int:
        return period_at(self.action, frame, self.weight)

    def budget(self, frame: Mat2 = IDENTITY, terms: int = 0) -> Budget:
        return for_all(basis.budget(frame, terms) for basis in self.bases)

    def rational(self, frame: Mat2, terms: int) -> list[SageElement] | None:
        """Return the first coefficients, if they are known to be rational."""
        return None

    def sizes(self, terms: int, bits: int) -> list[SageElement]:
        """Return the first coefficients at infinity as they would be if nothing cancelled."""
        return [field_for(bits)(abs(ball)) for ball in self.expansion(IDENTITY, terms, bits)]

    @abstractmethod
    def expansion(self, frame: Mat2, terms: int, bits: int) -> list[SageElement]: ...

    @abstractmethod
    def value(self, z: Approximation, bits: int) -> SageElement: ...

    @abstractmethod
    def envelope(self, frame: Mat2, bits: int) -> SageElement:
        """Return a ball that holds all values of ``f|frame`` above the height 1."""


class Member(Expression):
    """An element of a basis. Those with the same name and number are the same form."""

    def __init__(self, basis: Basis, name: tuple[str, Hashable], number: int) -> None:
        super().__init__(basis.action, basis.weight, [basis], RealField()(1))
        self.basis, self.name, self.number = basis, name, number

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Member) and (self.number, self.name) == (other.number, other.name)

    def __hash__(self) -> int:
        return hash((self.name[0], self.number))

    def rational(self, frame: Mat2, terms: int) -> list[SageElement] | None:
        rows = self.basis.exact_expansions(frame, terms)
        return None if rows is None else [rows[self.number, n] for n in range(terms)]

    def expansion(self, frame: Mat2, terms: int, bits: int) -> list[SageElement]:
        rows = self.basis.expansions(frame, terms, bits)
        return [rows[self.number, n] for n in range(terms)]

    def value(self, z: Approximation, bits: int) -> SageElement:
        return self.basis.values(z, bits)[self.number, 0]

    def envelope(self, frame: Mat2, bits: int) -> SageElement:
        return self.basis.envelopes(frame, bits)[self.number, 0]


class Sum(Expression):
    """A linear combination. Its scalars are not 0, and are algebraic or exact floats."""

    def __init__(
        self, action: CosetAction, weight: int, terms: dict[Expression, SageElement]
    ) -> None:
        sizes = (field_for(0)(c).above_abs().upper() * f.unit for f, c in terms.items())
        bases = (basis for form in terms for basis in form.bases)
        super().__init__(action, weight, bases, RealField()(max(sizes, default=0)))
        self.terms = terms

    def _weighted(self, bits: int) -> list[tuple[SageElement, Expression]]:
        return [(field_for(bits)(scalar), form) for form, scalar in self.terms.items()]

    def rational(self, frame: Mat2, terms: int) -> list[SageElement] | None:
        is_plain = list(self.terms.values()) == [1]
        return next(iter(self.terms)).rational(frame, terms) if is_plain else None

    def _added(
        self, rows: Iterable[tuple[SageElement, list[SageElement]]], terms: int, bits: int
    ) -> list[SageElement]:
        check_size(terms * (600 + bits), f"{terms} terms of a q-expansion")
        total = [field_for(bits)(0)] * terms
        for scalar, row in rows:
            total = [x + scalar * y for x, y in zip(total, row)]
        return total

    def sizes(self, terms: int, bits: int) -> list[SageElement]:
        rows = ((abs(c), form.sizes(terms, bits)) for c, form in self._weighted(bits))
        return self._added(rows, terms, bits)

    def expansion(self, frame: Mat2, terms: int, bits: int) -> list[SageElement]:
        rows = ((c, form.expansion(frame, terms, bits)) for c, form in self._weighted(bits))
        return self._added(rows, terms, bits)

    def value(self, z: Approximation, bits: int) -> SageElement:
        return sum(c * form.value(z, bits) for c, form in self._weighted(bits))

    def envelope(self, frame: Mat2, bits: int) -> SageElement:
        return sum(c * form.envelope(frame, bits) for c, form in self._weighted(bits))


class Product(Expression):
    def __init__(self, first: Expression, second: Expression) -> None:
        weight, bases = first.weight + second.weight, first.bases | second.bases
        super().__init__(first.action, weight, bases, first.unit * second.unit)
        self.factors = first, second
        # Without it, a recurrence of products would take exponential time.
        self._last: dict[tuple[object, ...], SageElement] = {}

    def _both(self, method: str, *arguments: object) -> SageElement:
        if (key := (method, *arguments)) not in self._last:
            first, second = (getattr(form, method)(*arguments) for form in self.factors)
            self._last = {key: first * second}
        return self._last[key]

    def _series(self, method: str, frames: tuple[Mat2, ...], terms: int, bits: int) -> list[Entry]:
        if (key := (method, frames, terms, bits)) not in self._last:
            frame = frames[0] if frames else IDENTITY
            factors = [
                (partial(getattr(form, method), *frames, bits=bits), form.period(frame))
                for form in self.factors
            ]
            self._last = {key: series_product(field_for(bits), factors, terms, self.period(frame))}
        return self._last[key]

    def sizes(self, terms: int, bits: int) -> list[SageElement]:
        return self._series("sizes", (), terms, bits)

    def expansion(self, frame: Mat2, terms: int, bits: int) -> list[SageElement]:
        return self._series("expansion", (frame,), terms, bits)

    def value(self, z: Approximation, bits: int) -> SageElement:
        return self._both("value", z, bits)

    def envelope(self, frame: Mat2, bits: int) -> SageElement:
        return self._both("envelope", frame, bits)


class Borrowed(Expression):
    """A form from another space, perhaps of a larger group. ``source`` is what a pickle holds."""

    def __init__(self, action: CosetAction, inner: Expression, source: object) -> None:
        super().__init__(action, inner.weight, inner.bases, inner.unit)
        self._inner, self.source = inner, source

    def sizes(self, terms: int, bits: int) -> list[SageElement]:
        step = self.period(IDENTITY) // self._inner.period(IDENTITY)
        return spread(self._inner.sizes(-(-terms // step), bits), step, field_for(bits)(0), terms)

    def expansion(self, frame: Mat2, terms: int, bits: int) -> list[SageElement]:
        step = self.period(frame) // self._inner.period(frame)
        entries = self._inner.expansion(frame, -(-terms // step), bits)
        return spread(entries, step, field_for(bits)(0), terms)

    def value(self, z: Approximation, bits: int) -> SageElement:
        return self._inner.value(z, bits)

    def envelope(self, frame: Mat2, bits: int) -> SageElement:
        return self._inner.envelope(frame, bits)
