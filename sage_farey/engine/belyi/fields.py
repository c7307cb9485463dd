"""Number fields and their elements, from one complex embedding. Nothing here is proved."""

from __future__ import annotations

from functools import cached_property

from gmpy2 import mpz
from sage.arith.misc import primes
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import PariObject, Polynomial, SageElement, SageMatrix, SageRing
from sage_farey.support.progress import with_progress

# A coincidence of so many bits is taken to be no accident.
SURE_BITS = 32
# Up to this degree the field's polynomial is the canonical one.
_MOST_CANONICAL = 12
# LLL gets so many more bits at a time, so that each call is short.
_BITS_AT_ONCE = 2000
_POLYNOMIALS = QQ["y"]


def _scaled(z: SageElement, bits: int) -> list[SageElement]:
    return [(part.mid() << bits).round() for part in (z.real(), z.imag())]


def _size(z: SageElement) -> int:
    return max(0, int((z.above_abs().upper() + 1).log2()))


def absolute_bits(z: SageElement) -> int:
    if not z.rad() < 2**64:
        return -64
    return -int(z.rad().log2()) - 1 if z.rad() else z.parent().precision()


def reduced_lattice(numbers: list[SageElement], bits: int) -> SageMatrix:
    """Return short rows of integers, each followed by that combination times ``2^bits``."""
    count, change = len(numbers), matrix.identity(ZZ, len(numbers))
    stages = [*range(_BITS_AT_ONCE, bits, _BITS_AT_ONCE), bits]
    for stage in with_progress(stages, f"stages of LLL in dimension {count}", len(stages)):
        rows = change.augment(change * matrix(ZZ, [_scaled(z, stage) for z in numbers]))
        # The low bits do not matter until the end.
        drop = max(0, min(max(abs(c) for c in row).nbits() for row in change) - 100)
        rough = matrix(ZZ, count, count + 2, [c >> drop for c in rows.list()])
        step = rough.transpose().__pari__().qflll().sage().transpose()
        if step.nrows() == count:
            change, rows = step * change, step * rows
    return rows


def minimal_polynomial(z: SageElement, degree: int) -> Polynomial | None:
    """Return the minimal polynomial of a number, if it is seen to have at most a degree."""
    powers = [z**n for n in range(degree + 1)]
    if (bits := min(map(absolute_bits, powers[1:])) - 2 * SURE_BITS) < SURE_BITS:
        return None
    found = _POLYNOMIALS(reduced_lattice(powers, bits)[0][:-2].list())
    if not found(z).contains_zero():
        return None
    return next((f for f, _ in found.factor() if f(z).contains_zero()), None)


def refined_root(f: Polynomial, near: SageElement, bits: int) -> SageElement:
    """Return a simple root by Newton's method, from one that is right to 60 bits."""
    guard, slope = 64 + f.degree() * (_size(near) + 2) + _height(f), f.derivative()
    for shift in reversed(range(int(bits // 30).bit_length() + 1)):
        z = ComplexBallField((bits >> shift) + guard)(near).squash()
        near = z - f(z) / slope(z)
    return near.squash()


def _height(f: Polynomial) -> int:
    return max((c.height().nbits() for c in f), default=0)


def _next_denominator(top: mpz, low: mpz, huge: int) -> mpz | None:
    """Return the denominator of the convergent before the first quotient of so many bits."""
    before, last, top = mpz(0), mpz(1), top % low
    while top << huge > low:
        quotient, rest = divmod(low, top)
        before, last, top, low = last, before + quotient * last, rest, top
    return last if low >> huge else None


def with_root(polynomial: Polynomial, name: str, root: SageElement) -> SageRing:
    """Return the number field with that embedding."""
    near = ComplexField(128)(root.mid())
    near = near.real() if abs(near.imag()) < 2.0**-100 * abs(near) else near
    return NumberField(QQ["x"](polynomial.list()), name, embedding=near, check=False)


class Field:
    """A number field with a small polynomial in ``y``, and the root that is meant."""

    def __init__(self, polynomial: Polynomial, root: SageElement, bad: int) -> None:
        """The field is unramified above the bound ``bad``."""
        self.polynomial, self._root, self.degree = polynomial, root, int(polynomial.degree())
        self.bad, self.modulus = bad, polynomial.__pari__()

    @classmethod
    def rationals(cls, degree: int) -> Field:
        """By Beckmann's theorem, no bad prime of a map is above its degree."""
        return cls(_POLYNOMIALS.gen(), ComplexBallField()(0), max(degree, 3) + 1)

    def containing(self, f: Polynomial, z: SageElement) -> Field:
        """Return the field of a root of an irreducible polynomial."""
        small, old = f.numerator().__pari__().polredbest(1)
        for _ in range(2):
            reduce = pari.polredabs if f.degree() <= _MOST_CANONICAL else pari.polredbest
            small, change = reduce(
                pari([small, self.bad]) if f.degree() <= _MOST_CANONICAL else small, 1
            )
            old = old.lift().subst("y", change)
        reduced, written = (_POLYNOMIALS(g.Vecrev().sage()) for g in (small, old.lift()))
        rough = reduced.roots(ComplexField(128), multiplicities=False)
        bits = _height(written) + 256 + f.degree() * _height(reduced)
        roots = [refined_root(reduced, ComplexBallField(128)(near), bits) for near in rough]
        return Field(reduced, min(roots, key=lambda y: (written(y) - z).mid().abs()), self.bad)

    @cached_property
    def nf(self) -> PariObject:
        return pari([self.modulus, self.bad]).nfinit()

    @cached_property
    def small_primes(self) -> list[int]:
        return list(primes(self.bad))

    @cached_property
    def sage(self) -> SageRing:
        return QQ if self.degree == 1 else with_root(self.polynomial, "v", self.root(256))

    def to_sage(self, element: PariObject) -> SageElement:
        lifted = self.lifted(element).padded_list(self.degree)
        return lifted[0] if self.degree == 1 else self.sage(lifted)

    def sage_polynomial(self, f: PariObject) -> Polynomial:
        return self.sage["x"](list(map(self.to_sage, f.Vecrev() if f.type() == "t_POL" else [f])))

    def conjugates(self) -> list[Field]:
        """Return the field with each of its embeddings, this one first."""
        bits = 128 + 4 * _height(self.polynomial)
        rough = self.polynomial.roots(ComplexField(bits), multiplicities=False)
        rough.sort(key=lambda z: abs(z - self.root(bits).mid()))
        return [Field(self.polynomial, ComplexBallField(128)(z), self.bad) for z in rough]

    def root(self, bits: int) -> SageElement:
        if self.degree > 1 and self._root.parent().precision() < bits + 64:
            self._root = refined_root(self.polynomial, self._root, bits + 64)
        return ComplexBallField(bits)(self._root)

    def element(self, coordinates: list[SageElement], denominator: SageElement) -> PariObject:
        return self.nf.nfbasistoalg(pari(coordinates).Col()) / denominator

    def lifted(self, element: PariObject) -> Polynomial:
        return _POLYNOMIALS(element.lift().Vecrev().sage())

    def lifted_coefficients(self, f: PariObject) -> list[Polynomial]:
        """Return the coefficients of a polynomial in ``x`` or a constant, from the lowest on."""
        return list(map(self.lifted, f.Vecrev() if f.type() == "t_POL" else [f]))

    def value(self, element: PariObject, bits: int) -> SageElement:
        """Return the image of an element to so many bits, even if its terms cancel."""
        f = self.lifted(element)
        return ComplexBallField(bits)(f(self.root(bits + 2 * _height(f) + 16 * self.degree)))


class Rounding:
    """One reduced lattice, with which each number is written in the field by rounding."""

    def __init__(self, field: Field, bits: int) -> None:
        self._field, self._bits = field, bits
        basis = [field.value(b, bits + 64) for b in field.nf.nf_get_zk()]
        rows = reduced_lattice(basis, bits)
        self._change = rows[:, :-2]
        # The size of the coordinates that can be found, in bits.
        self.capacity = min(int(max(map(abs, row)).nbits()) for row in rows)
        inverse = (
            (rows * rows.transpose()).change_ring(QQ).solve_right(rows[:, -2:].change_ring(QQ))
        )
        self._shift = 3 * bits
        self._ways = [[mpz((c * 2**self._shift).round()) for c in row] for row in inverse]
        self._is_real = not rows[:, -1]

    def exact(self, z: SageElement, denominator: int) -> tuple[PariObject, int, int] | None:
        """Return the element, a multiple of the denominator that serves, and the bits used."""
        if z.contains_zero():
            return pari(0), denominator, 0
        if self._is_real and not z.imag().contains_zero():
            return None
        parts, one = list(map(mpz, _scaled(z * denominator, self._bits))), mpz(1) << self._shift
        places = [a * parts[0] + b * parts[1] for a, b in self._ways]
        # Beyond this the continued fraction has only noise.
        cut, extra = max(0, self._shift - 2 * self.capacity - 4 * SURE_BITS), mpz(1)
        # A fraction may have a large quotient of its own, which more precision must get past.
        huge = max(SURE_BITS, self.capacity // 32)
        for place in places:
            more = _next_denominator(place * extra % one >> cut, one >> cut, huge)
            if more is None or (extra := extra * more).bit_length() > self.capacity:
                return None
        nearest = matrix(ZZ, [[ZZ((place * extra + one // 2) >> self._shift) for place in places]])
        coordinates = nearest * self._change
        if (
            used := int(coordinates.height().nbits())
        ) + extra.bit_length() + SURE_BITS > self.capacity:
            return None
        denominator *= int(extra)
        return self._field.element(coordinates.list(), denominator), denominator, used
