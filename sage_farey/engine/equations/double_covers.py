"""Double covers of the line, and of a conic without points."""

from __future__ import annotations

from collections.abc import Iterator

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.numerics.linear_algebra import saturated_rows
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix

from .binary import INTEGRAL, SHIFTS, SWAP, best_substitution, substituted
from .conics import line_or_conic
from .embedded import plane_curve
from .lattices import short_lifts
from .model import Kind, Model, all_monomials, polynomial, ring_of
from .sections import Bracket, Section, Sum, combinations_of, evaluated, monomial
from .series import POLYNOMIALS
from .source import CurveForms


def branch_polynomial(source: CurveForms, x: Section, y: Section, z: Section) -> Polynomial:
    """Return the ``F`` with ``y^2 = F(x, z)``, at ``z = 1``."""
    degree = 2 * source.genus + 2
    powers = [monomial((x, z), (n, degree - n)) for n in range(degree + 1)]
    (relation,) = source.relations([*powers, y**2], 2 * degree)[1]
    return -POLYNOMIALS(relation.list()[:-1])


def _minimal(branch: Polynomial) -> tuple[Polynomial, SageMatrix]:
    """Return a minimal and reduced ``4 f + h^2``, and the substitution that leads to it."""
    content, change = branch.content(), matrix.identity(ZZ, 2)
    curve = pari([branch // content * content.squarefree_part(), 0])
    for name in ("hyperellminimalmodel", "hyperellred") if pari.version() >= (2, 15) else ():
        curve, move = pari(f"C -> my(m, D = {name}(C, &m)); [D, m[2]]")(curve)
        change *= matrix(ZZ, move.sage())
    f, h = (INTEGRAL(part.Vecrev().sage()) for part in curve)
    return 4 * f + h * h, change


def _halves(branch: Polynomial, genus: int) -> tuple[Polynomial, Polynomial]:
    """Return ``f`` and ``h`` with ``4 f + h^2 = F``; the entries of ``h`` are 0 or 1."""
    h = INTEGRAL([branch[2 * n] % 2 for n in range(genus + 2)])
    return (branch - h * h) // 4, h


def over_line(source: CurveForms, x: Section, y: Section, z: Section) -> Model:
    """Return the minimal model ``y^2 + h y = f`` of a curve ``y^2 = F(x, z)``."""
    genus, branch = source.genus, branch_polynomial(source, x, y, z)
    degree, scale = 2 * genus + 2, branch.denominator() ** 2
    whole = INTEGRAL(branch * scale)
    small, change = _minimal(whole)

    def cost(move: SageMatrix) -> tuple[object, ...]:
        f, h = _halves(substituted(small, degree, move), genus)
        return (
            len(f"{f}{h}".replace(" ", "")),
            sum(map(abs, f)),
            -f.leading_coefficient().sign(),
            *f.list(),
        )

    move = best_substitution(cost, [*SHIFTS, SWAP])
    small, change = substituted(small, degree, move), change * move
    ratio = small.leading_coefficient() / substituted(whole, degree, change).leading_coefficient()
    x, z = combinations_of(change.inverse(), [x, z])
    ring, halves = ring_of(3), _halves(small, genus)
    f, h = (
        ring({(n, 0, top - n): c for n, c in part.dict().items()})
        for part, top in zip(halves, (degree, genus + 1))
    )
    parts = [y, evaluated(h, [x, y, z])] if h else [y]
    y = Sum([(ratio * scale).sqrt() / 2, QQ((-1, 2))], parts)
    return Model(source, Kind.OVER_LINE, [x, y, z], [ring.gen(1) ** 2 + h * ring.gen(1) - f], 2)


def _normal_forms(f: Polynomial, conic: Polynomial) -> Iterator[Polynomial]:
    """Yield forms that agree with a form on a pointless conic: one short, and three sparse."""
    ring, degree = f.parent(), f.degree()
    monomials = all_monomials(3, degree)
    spanning = [f, *(conic * ring({m: 1}) for m in all_monomials(3, degree - 2))]
    rows = matrix(QQ, [[g[m] for m in monomials] for g in spanning])
    lattice = saturated_rows(rows)
    short = short_lifts(lattice, cleared(rows.solve_left(lattice.change_ring(QQ))[:, 0])[0])
    yield polynomial(short[0], monomials) / rows.solve_left(short.change_ring(QQ))[0, 0]
    for i in range(3):
        squares = [k for k, m in enumerate(monomials) if m[i] > 1]
        multiples = rows[1:, squares].solve_left(rows[0, squares])
        yield polynomial((rows[0] - (multiples * rows[1:])[0]), monomials)


def _over_conic(source: CurveForms, quadric: Polynomial, forms: list[Section]) -> Model:
    """The forms are differentials, and the last has all its zeros on one line."""
    (x, _, z), degree, ring = forms, source.genus + 1, ring_of(4)
    slope = evaluated(quadric.derivative(quadric.parent().gen(1)), forms)
    w = Bracket(x, z) * monomial((z, slope), (degree // 2 - 2, degree // 2 - 1))
    forms, monomials = [form * slope for form in forms], all_monomials(3, degree)
    relation = source.relations([*(monomial(forms, m) for m in monomials), w**2], 4 * degree)[1][-1]

    def scaled(f: Polynomial) -> tuple[Polynomial, SageElement]:
        content = f.content()
        free = (content.numerator() * content.denominator()).squarefree_part()
        return free * ring.gen(3) ** 2 + ring(f / content), (content * free).sqrt()

    choices = map(scaled, _normal_forms(polynomial(relation[:-1], monomials), quadric))
    equation, scale = min(choices, key=lambda choice: len(str(choice[0])))
    return Model(
        source, Kind.OVER_CONIC, [*forms, Sum([1 / scale], [w])], [ring(quadric), equation], 4
    )


def hyperelliptic(source: CurveForms, differentials: list[Section]) -> Model:
    below = line_or_conic(source, differentials, 2)
    if len(below) == 3:
        conic = plane_curve(source, below, 2, 2)
        below = conic.coordinates
    # What all powers of x/z keep a differential has all its zeros where z has.
    found = differentials
    while len(found) > 1:
        found, images = source.multipliers(found, (below[0], below[-1]), found)
    (x,), (z,) = images, found
    if len(below) == 2:
        y = monomial((Bracket(x, z), z), (1, source.genus - 2))
        return over_line(source, x, y, z)
    (same,), (y,) = source.multipliers([z], below[1:], differentials)
    return _over_conic(source, conic.equations[0], [x, y, same])
