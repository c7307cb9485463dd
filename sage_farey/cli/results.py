"""What the command computes beside the symbol."""

from __future__ import annotations

import math
from itertools import islice
from typing import NamedTuple

from sage.rings.complex_mpfr import ComplexField

from sage_farey.curves.belyi import belyi_map
from sage_farey.curves.curve import ModularCurve
from sage_farey.curves.varieties import AbelianVariety
from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.support.aliases import SageMatrix
from sage_farey.support.reading.scalars import read_prime_power

from .points import PageSummary, PointsSummary, all_points, page
from .subjects import Subject

_TRACES = 10


class FactorSummary(NamedTuple):
    dimension: int
    multiplicity: int
    traces: dict[int, int]
    proved: bool


class NewformSummary(NamedTuple):
    """The coefficients are given by their traces to Q, at the first primes, good or bad."""

    level: int
    character_order: int
    character_conductor: int
    dimension: int
    multiplicity: int
    traces: dict[int, int]
    proved: bool
    label: str | None


class RankSummary(NamedTuple):
    """The rank is an upper bound unless it is proved. That of a factor counts its multiplicity."""

    analytic_rank: int
    proved: bool
    lower_bound: int
    of_factors: list[int]


class Request(NamedTuple):
    has_factors: bool
    # The sizes of the fields, and the bits of the Riemann matrix, if those are wanted.
    sizes: list[int] | None
    precision: int | None
    has_model: bool
    has_symbol: bool = True
    has_newforms: bool = False
    has_labels: bool = False
    has_rank: bool = False
    has_all_points: bool = False
    has_page: bool = False

    def is_empty(self) -> bool:
        """Return whether nothing is asked for beside the symbol."""
        return not (self.needs_curve() or self.precision or self.has_model)

    def needs_curve(self) -> bool:
        wanted = self.has_factors, self.has_newforms, self.has_rank, self.has_all_points
        return any(wanted) or self.sizes is not None


class ModelSummary(NamedTuple):
    """Each equation is a polynomial that is 0 on the curve, in a weighted projective space."""

    kind: str
    variables: list[str]
    weights: list[int]
    equations: list[str]
    # In the variable t = x/y, on the line; elsewhere it is too long to print unasked,
    # but for a Belyi map.
    j: str | None
    # For a group without H: the polynomial of the generator v, and its real and imaginary parts.
    field: str | None = None
    embedding: list[str] | None = None
    # For a dessin, in place of j.
    belyi_map: str | None = None


def _factors(curve: ModularCurve) -> list[AbelianVariety]:
    return curve.jacobian().decomposition(simple=False)


class Results:
    """Each result is ``None`` unless it was asked for."""

    def __init__(self, subject: Subject, request: Request) -> None:
        curve, self.has_symbol = subject.curve, request.has_symbol
        self.primes: list[int] = []
        self.factors: list[FactorSummary] | None = None
        self.newforms: list[NewformSummary] | None = None
        self.conductor: list[tuple[int, int]] = []
        self.rank: RankSummary | None = None
        self.all_points: PointsSummary | None = None
        self.page: PageSummary | None = None
        # A bad prime has no count.
        self.points: dict[int, int | None] | None = None
        self.riemann_matrix: SageMatrix | None = None
        self.riemann_digits: list[list[list[str]]] = []
        self.model: ModelSummary | None = None
        if curve._kind.group is None and request.needs_curve():
            asked = "newforms and ranks" if request.has_newforms or request.has_rank else None
            raise ValueError(
                f"{asked or 'factors and points'} need a curve: a name, or a level and generators"
            )
        if request.has_model and curve._kind.group:
            self._add_model(curve)
        elif request.has_model:
            self._add_belyi_map(subject)
        if request.sizes is not None:
            self._add_points(curve, request.sizes)
        if request.has_factors:
            self._add_factors(curve)
        if request.has_newforms:
            self._add_newforms(curve, request.has_labels)
        if request.has_rank:
            self._add_rank(curve)
        if request.has_all_points:
            self.all_points = all_points(curve)
        if request.has_page:
            self.page = page(curve)
        if request.precision:
            self._add_riemann_matrix(curve, request.precision)

    def _add_model(self, curve: ModularCurve) -> None:
        model = curve._model
        j = None if model.equations or curve._above else str(curve.j_map())
        names, equations = list(model.ring.variable_names()), list(map(str, model.equations))
        self.model = ModelSummary(model.description(), names, model.weights, equations, j)

    def _add_belyi_map(self, subject: Subject) -> None:
        if subject.dessin:
            found = belyi_map(*subject.dessin)._map
            j, fraction = None, str(found.fraction())
        else:
            own = subject.curve._belyi_map()
            assert own
            found, j, fraction = own, str(own.fraction()), None
        weights, equations = list(found.weights), list(map(str, found.equations))
        names = list(found.equations[0].parent().variable_names() if equations else "xy")
        higher = "hyperelliptic" if max(weights) > 1 else "canonical"
        kind = ("line", "elliptic", higher)[min(2, subject.curve.genus())]
        self.model = ModelSummary(kind, names, weights, equations, j, belyi_map=fraction)
        if (field := found.field).degree() > 1:
            polynomial = str(field.polynomial().change_variable_name("v"))
            root = list(map(str, ComplexField()(field.gen_embedding())))
            self.model = self.model._replace(field=polynomial, embedding=root)

    def _add_factors(self, curve: ModularCurve) -> None:
        self.primes = list(islice(good_primes(curve.level()), _TRACES))
        self.factors = [
            FactorSummary(
                int(factor.rank() // (2 * factor.multiplicity())),
                int(factor.multiplicity()),
                {p: int(factor.hecke_trace(p)) for p in self.primes},
                factor.is_proved(),
            )
            for factor in curve.decomposition()
        ]

    def _add_newforms(self, curve: ModularCurve, has_labels: bool) -> None:
        self.newforms = [
            NewformSummary(
                int(form.level()),
                form._orbit.newform.character.order,
                form._orbit.newform.character.conductor,
                int(form.dimension()),
                int(multiplicity),
                {p: int(factor.hecke_trace(p)) for p in islice(good_primes(1), _TRACES)},
                factor.is_proved(),
                form.lmfdb_label() if has_labels else None,
            )
            for (form, multiplicity), factor in zip(curve.newforms(), _factors(curve))
        ]
        self.conductor = [(int(p), int(e)) for p, e in curve.jacobian().conductor().factor()]

    def _add_rank(self, curve: ModularCurve) -> None:
        low, high = map(int, curve.jacobian().analytic_rank_bounds())
        is_proved = low == high and curve.jacobian().is_proved()
        ranks = [int(factor.analytic_rank_bounds()[1]) for factor in _factors(curve)]
        self.rank = RankSummary(high, is_proved, low, ranks)

    def _add_points(self, curve: ModularCurve, sizes: list[int]) -> None:
        def is_good(size: int) -> bool:
            prime = read_prime_power(size, "the size of a finite field")[0]
            return bool(curve.level() % prime and curve._kind.structure().has_determinant(prime))

        self.points = {q: int(curve.count_points(q)) if is_good(q) else None for q in sizes}

    def _add_riemann_matrix(self, curve: ModularCurve, prec: int) -> None:
        # The digits that tell apart all numbers of this precision are not all right in one of them.
        digits, finer = 1 + math.ceil(prec * math.log10(2)), curve.riemann_matrix(prec + 16)
        self.riemann_digits = [[[x.str(digits=digits) for x in z] for z in row] for row in finer]
        self.riemann_matrix = curve.riemann_matrix(prec)
