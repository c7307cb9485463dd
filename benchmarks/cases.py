"""What is measured. Each piece of work goes from a group to its whole result."""

import json
import os
import random
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import sage_farey
from sage_farey import ExtendedFareySymbol, FareySubgroup, NormalizedFareySymbol

# isort: split
from measure import Setup
from sage.libs.pari import pari
from sage.misc.misc_c import prod
from sage.modular.abvar.constructor import J0
from sage.modular.arithgroup.all import (
    ArithmeticSubgroup_Permutation,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
)
from sage.modular.modsym.modsym import ModularSymbols
from sage.modular.pollack_stevens.distributions import OverconvergentDistributions
from sage.rings.padics.factory import Zp
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve


class Case(NamedTuple):
    name: str
    ours: Setup
    peer_name: str = ""
    peer: Setup | None = None
    our_height: Callable[[Any], int] | None = None
    peer_height: Callable[[Any], int] | None = None


def timed(work: Callable[..., Any], *arguments: Any) -> Setup:
    return lambda: partial(work, *arguments)


def published(name: str) -> list[Any]:
    """Return the rows of a table of outside data, or none if it is not here."""
    table = Path(os.environ.get("SAGE_FAREY_DATA", "../shared/data"), f"{name}.jsonl")
    return list(map(json.loads, table.read_text().splitlines())) if table.exists() else []


def warm_up() -> None:
    """Do the lazy imports of both sides, and give PARI room, before anything is timed."""
    pari.allocatemem(2**28, 2**34, silent=True)
    for group in (Gamma0(11), random_group(12)):
        normalize(group)
        FareySymbol(group).generators()
    NormalizedFareySymbol(Gamma0(11)).homology().riemann_matrix()
    homology(Gamma0(67)).hecke_matrix(2)
    hom(11, 4)
    for weight in (2, 4):
        expansions(Gamma0(11), weight, 10)
    factor_lattices(211)
    at_all_cusps("X0(27)", 2, 5)
    finite_subgroups(sage_farey.ModularCurve(37).jacobian())
    finite_subgroups(J0(37))
    sage_farey.ModularCurve("Xsp+(11)").model()
    sage_farey.ModularCurve(43).rational_points(2)
    sage_farey.belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)")


def normalize(group: Any, algorithm: str = "") -> Any:
    symbol = (
        ExtendedFareySymbol(group).normalize(algorithm)
        if algorithm
        else NormalizedFareySymbol(group)
    )
    return symbol, symbol.vertices(), symbol.gluing_matrices()


def pari_height(triple: Any) -> int:
    return 1 + max(int(entry.exponent()) for arc in triple[0] for entry in arc[0] if entry)


def generators(kind: Any, group: Any) -> Any:
    return kind(group).generators()


def random_group(index: int) -> Any:
    chooser = random.Random(index)

    def cycles(length: int) -> list[tuple[int, ...]]:
        points = chooser.sample(range(1, index + 1), index)
        return [tuple(points[i : i + length]) for i in range(0, index - length + 1, length)]

    while True:
        try:
            return ArithmeticSubgroup_Permutation(S2=cycles(2), S3=cycles(3))
        except ValueError:  # not transitive
            continue


def word_problem(kind: Any) -> Callable[[], Any]:
    """Prepare a word of 200 letters in the symbol's own generators."""
    symbol, chooser = kind(Gamma0(389)), random.Random(0)
    letters = symbol.generators()
    element = prod(chooser.choice(letters) ** chooser.choice((1, -1)) for _ in range(200))
    return partial(symbol.word_problem, element)


def homology(group: Any) -> Any:
    return NormalizedFareySymbol(group).homology()


def pari_symbol(level: int) -> Callable[[], Any]:
    space = pari.mfinit([level, 2], 1)
    return partial(pari.mfsymbol, space, space.mfbasis()[0], precision=100)


def plan_and_one_vertex(level: int) -> Any:
    symbol = NormalizedFareySymbol(Gamma0(level))
    return (
        symbol.genus(),
        symbol.cusp_widths(),
        symbol.involution(),
        symbol.vertex(symbol.narcs() // 2),
    )


def factors_and_traces(curve: Any) -> Any:
    primes = [p for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29) if curve.level() % p]
    return [[factor.hecke_trace(p) for p in primes] for factor in curve.decomposition()]


def factor_lattices(level: int) -> Any:
    return [factor.basis() for factor in sage_farey.ModularCurve(Gamma0(level)).decomposition()]


def finite_subgroups(jacobian: Any) -> Any:
    pairs = combinations(jacobian.decomposition(), 2)
    groups = [jacobian.cuspidal_subgroup(), *(A.intersection(B) for A, B in pairs)]
    # Sage gives an intersection together with its connected part.
    return [(group[0] if isinstance(group, tuple) else group).invariants() for group in groups]


def ranks(name: str) -> Any:
    factors = sage_farey.ModularCurve(name).jacobian()
    return [(A.newform_level(), A.newform().character(), A.analytic_rank()) for A in factors]


def ranks_by_pari(level: int) -> Any:
    space, found = pari.mfinit([level, 2], 0), []
    for form, field in zip(space.mfeigenbasis(), space.mffields()):
        functions = space.lfunmf(form)
        # One conjugate stands for all, which spares the peer most of its work.
        found.append((functions[0] if field.poldegree() > 1 else functions).lfunorderzero())
    return found


def vanishing(jacobian: Any) -> Any:
    return [A.lseries().vanishes_at_1() for A in jacobian.decomposition()]


def newform_cases(full: bool) -> Iterator[Case]:
    level, prime, peer_name = *((1009, 37) if full else (389, 17)), "mfeigenbasis, lfunorderzero"
    for name, own in ((f"X0({level})", level), (f"Xns+({prime})", prime**2)):
        yield Case(f"ranks, {name}", timed(ranks, name), peer_name, timed(ranks_by_pari, own))
    ours = timed(lambda: vanishing(sage_farey.ModularCurve(389).jacobian()))
    yield Case("vanishes_at_1, J0(389)", ours, "J0", timed(lambda: vanishing(J0(389))))


def all_points(level: int, generators: Any = None) -> Any:
    return sage_farey.ModularCurve(level, generators).rational_points()


def point_cases(full: bool) -> Iterator[Case]:
    level = 163 if full else 67
    yield Case(f"all points, X0({level})", timed(all_points, level))
    for name in ("X1(11)", "X1(13)", "X1(17)") if full else ("X1(11)",):
        ours = timed(lambda own: sage_farey.ModularCurve(own).universal_elliptic_curve(), name)
        yield Case(f"universal curve, {name}", ours)
    if full:
        yield Case("model, X0*(210)", timed(lambda: sage_farey.ModularCurve("X0*(210)").model()))


def curve_cases(full: bool) -> Iterator[Case]:
    level = 389 if full else 131
    ours = timed(lambda n: finite_subgroups(sage_farey.ModularCurve(n).jacobian()), level)
    peer = timed(lambda n: finite_subgroups(J0(n)), level)
    yield Case(f"cuspidal subgroup, intersections, J0({level})", ours, "J0", peer)
    for level in [1009, 2003] if full else [389]:
        ours = timed(lambda n: factors_and_traces(sage_farey.ModularCurve(Gamma0(n))), level)
        peer = timed(lambda n: pari.mfinit([n, 2], 0).mfsplit(), level)
        yield Case(f"factors and traces, Gamma0({level})", ours, "mfinit, mfsplit", peer)
    level = 1009 if full else 389
    peer = timed(lambda n: ModularSymbols(n).cuspidal_submodule().decomposition(), level)
    yield Case(
        f"lattices of factors, Gamma0({level})",
        timed(factor_lattices, level),
        "decomposition()",
        peer,
    )
    if full:
        yield Case(
            "factors and traces, Xns+(97)",
            timed(lambda: factors_and_traces(sage_farey.ModularCurve("Xns+(97)"))),
        )
        # The curve of genus 409 of Paulhus and Sutherland.
        for row in published("gl2_jacobians"):
            if row["genus"] == 409:
                ours = timed(
                    lambda r: factors_and_traces(sage_farey.ModularCurve(r["level"], r["gens"])),
                    row,
                )
                yield Case("factors and traces, genus 409", ours)


def model_cases(full: bool) -> Iterator[Case]:
    """No free peer exists. The manual compares with published logs of Magma."""
    curves = {"XS4(13)": ("XS4(13)",), "Xns+(27)": ("Xns+(27)",)}
    if full:
        curves["25.625.36.1"] = 25, [[9, 7, 19, 13], [14, 21, 14, 4]]
    for name, given in curves.items():
        yield Case(f"model of {name}", timed(lambda x: sage_farey.ModularCurve(*x).model(), given))
    given = 39, [[15, 13, 19, 12], [29, 21, 27, 25], [31, 27, 12, 1], [32, 9, 3, 29]]
    ours = timed(lambda x: sage_farey.ModularCurve(*x).j_map(), given)
    yield Case("model and j-map of 39.84.5.b.1", ours)
    for name in ("XS4(13)", "X0(60)", "Xns+(27)"):
        ours = timed(lambda x: sage_farey.ModularCurve(x).rational_points(1000), name)
        yield Case(f"model and points up to 1000 of {name}", ours)


def belyi_map_of(row: Any, **options: Any) -> Any:
    group = FareySubgroup.from_permutations(row["S"], row["T"])
    return sage_farey.ModularCurve(group).j_map(**options)


def belyi_cases(full: bool) -> Iterator[Case]:
    """The manual has the baselines. Of the table of fields, these are the slowest rows."""
    names = ("10T45-10_", "12T301-12_", "M24", "M23", "J2", "9T34-[20,3,4]", "8T50-[6,4,6]")
    for table in ("noncongruence_qexp", "belyi_famous", "belyi_number_fields"):
        for row in published(table):
            if (name := row.get("label") or row["name"]).startswith(
                names + ("7T7-[6,10,4]",) * full
            ):
                yield Case(f"Belyi map {name[:30]}", timed(belyi_map_of, row))


def higher_genus_cases(full: bool) -> Iterator[Case]:
    """No free peer exists. The new maps are those of the passports of size up to 4."""
    rows = published("belyi_higher")
    groups = {"published, genus 2": [row for row in rows if row["curve"]]}
    for genus in (2, 3, 4) * full:
        lacking = (row for row in rows if not row["curve"] and row["passport_size"] <= 4)
        groups[f"new, genus {genus}"] = [row for row in lacking if row["genus"] == genus]
    for name, some in groups.items():
        for row in some if full else some[::9]:
            work = partial(sage_farey.belyi_map, *row["triples"][0][:2], descend=True)
            yield Case(f"{name}: {row['label']}", timed(work))
    yield Case("500 terms of a Hauptmodul", timed(lambda: index_7().hauptmodul(500)))


def index_7() -> Any:
    group = FareySubgroup.from_permutations("(2,4)(3,5)(6,7)", "(1,2,3)(4,5,6,7)")
    return sage_farey.ModularCurve(group)


def record_cases() -> Iterator[Case]:
    for row in published("belyi_famous"):
        if row["index"] > 200:
            yield Case(f"Belyi map {row['name']}", timed(partial(belyi_map_of, row, descend=True)))


def index_9() -> Any:
    return FareySubgroup.from_permutations("(2,4)(3,7)(5,8)(6,9)", "(1,7,6,8,3,4,9,5,2)")


def cusps_of_intersection(level: int) -> Callable[[], Any]:
    return FareySubgroup(Gamma0(level)).intersection(index_9()).cusps


def period_cases(full: bool) -> Iterator[Case]:
    rows = [("random, index 100", random_group(100), 53), ("Gamma1(23)", Gamma1(23), 53)]
    if full:
        rows = [
            ("random, index 200", random_group(200), 53),
            ("Gamma1(37)", Gamma1(37), 53),
            ("Gamma0(360)", Gamma0(360), 53),
            ("Gamma0(2003)", Gamma0(2003), 53),
            ("index 9", index_9(), 1000),
        ]
    for name, group, bits in rows:
        yield riemann_matrix(name, group, bits)
    level = 131 if full else 37
    yield riemann_matrix(f"Gamma0({level})", Gamma0(level), 53)._replace(
        peer_name="mfsymbol", peer=timed(pari_symbols, level)
    )
    # RiemannSurface needs this, which upstream Sage has.
    for name in ("X0(37)", "Xns+(13)", "XS4(13)") if find_spec("networkx") else ():
        ours = timed(lambda x: sage_farey.ModularCurve(x).riemann_matrix(), name)
        yield Case(
            f"periods of the curve {name}", ours, "RiemannSurface", partial(from_equation, name)
        )


def pari_symbols(level: int) -> Any:
    space = pari.mfinit([level, 2], 1)
    first, *rest = space.mfbasis()
    symbol = pari.mfsymbol(space, first, precision=53)
    return [symbol, *(pari.mfsymbol(symbol, f, precision=53) for f in rest)]


def from_equation(name: str) -> Callable[[], Any]:
    """The peer gets our equation and its differentials for free."""
    from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface

    curve, (x, y) = sage_farey.ModularCurve(name), QQ["x,y"].gens()
    if curve.is_hyperelliptic():
        f, h = curve.model().hyperelliptic_polynomials()
        equation = y * y - (4 * f + h * h)(x)
    else:
        equation = curve.model().defining_polynomial()(x, y, 1)
    forms = [x**0, x, y][: curve.genus()]
    return lambda: RiemannSurface(equation, prec=53, differentials=forms).riemann_matrix()


def riemann_matrix(name: str, group: Any, bits: int) -> Case:
    return Case(
        f"periods to {bits} bits, {name}", timed(lambda: homology(group).riemann_matrix(bits))
    )


def large_period_cases() -> Iterator[Case]:
    for index in (500, 1000):
        yield riemann_matrix(f"random, index {index}", random_group(index), 53)
    yield riemann_matrix("XS4(13)", sage_farey.ModularCurve("XS4(13)").group(), 1000)
    yield riemann_matrix("index 9", index_9(), 2000)


def hom(level: int, weight: int) -> Any:
    return ExtendedFareySymbol(Gamma0(level)).divisor_module().hom(weight)


def expansions(group: Any, weight: int, bits: int, terms: int = 20) -> Any:
    return [form.q_expansion(terms) for form in FareySubgroup(group).cusp_forms(weight, bits)]


def pari_integral(level: int) -> Any:
    """By the L-function of one newform, which is far faster than ``mfsymbol``."""
    space = pari.mfinit([level, 2], 0)
    return space.lfunmf(space.mfeigenbasis()[0]).lfun(1, precision=53)


def pari_value(level: int, z: str, bits: int) -> Any:
    space = pari.mfinit([level, 2], 1)
    return space.mfeval(space.mfbasis()[0], pari(z), precision=bits)


def classical_form_cases() -> Iterator[Case]:
    for level, weight, terms in ((389, 2, 100), (30, 12, 100), (11, 2, 4000)):
        yield Case(
            f"{terms} terms in weight {weight}, Gamma0({level})",
            timed(expansions, Gamma0(level), weight, 53, terms),
            "mfinit, mfcoefs",
            timed(lambda n, k, m: pari.mfinit([n, k], 1).mfcoefs(m - 1), level, weight, terms),
        )
    ours = timed(lambda: homology(Gamma0(389)).integral("oo", 0))
    yield Case("integral(oo, 0), Gamma0(389)", ours, "lfun, 1 form", timed(pari_integral, 389))
    z = "3/10 + 1/5*I"
    ours = timed(lambda: FareySubgroup(Gamma0(96)).cusp_forms(2, 1024)[0](z))
    yield Case("a value to 1024 bits, Gamma0(96)", ours, "mfeval", timed(pari_value, 96, z, 1024))


def at_all_cusps(name: str, weight: int, terms: int) -> Any:
    curve = sage_farey.ModularCurve(name)
    space = curve.modular_forms(weight).cuspidal_submodule()
    return [space.q_expansion_basis(terms, cusp) for cusp in curve.group().cusps()]


def pari_at_all_cusps(level: int, weight: int, terms: int) -> Any:
    """With the flag 1, PARI recognizes its numerical coefficients in a cyclotomic field."""
    space, slash = (
        pari.mfinit([level, weight], 1),
        pari("(S, f, g, n) -> mfslashexpansion(S, f, g, n, 1, &p)"),
    )
    ends = [(x.numerator(), x.denominator()) for x in Gamma0(level).cusps()]
    frames = (pari.matrix(2, 2, [a, -a.xgcd(c)[2], c, a.xgcd(c)[1]]) for a, c in ends)
    return [[slash(space, f, frame, terms - 1) for f in space.mfbasis()] for frame in frames]


def exact_form_cases() -> Iterator[Case]:
    for level, weight, terms in ((96, 2, 50), (30, 4, 50), (389, 2, 100)):
        yield Case(
            f"{terms} exact terms at all cusps, weight {weight}, Gamma0({level})",
            timed(at_all_cusps, f"X0({level})", weight, terms),
            "mfslashexpansion",
            timed(pari_at_all_cusps, level, weight, terms),
        )
    yield Case("20 exact terms at all cusps, Xns+(37)", timed(at_all_cusps, "Xns+(37)", 2, 20))


def form_cases(full: bool) -> Iterator[Case]:
    for level, weight in [(1009, 12), (10007, 2)] if full else [(101, 12)]:
        name, ours, peer = (
            f"hom({weight}), Gamma0({level})",
            partial(hom, level, weight),
            partial(pari.msinit, level, weight),
        )
        yield Case(name, timed(ours), "msinit", timed(peer))
        yield Case(
            f"T_2 on {name}",
            timed(lambda make: make().hecke_matrix(2), ours),
            "msinit, mshecke",
            timed(lambda make: make().mshecke(2), peer),
        )
    bits = 665 if full else 53
    ours = timed(expansions, FareySubgroup(random_group(17)), 4, bits)
    yield Case(f"forms of weight 4 to {bits} bits, index 17", ours)
    for row in published("belyi_famous"):
        if full and row["name"].startswith("J2"):
            group = FareySubgroup.from_permutations(row["S"], row["T"])
            yield Case("forms of weight 4 to 64 bits, J2", timed(expansions, group, 4, 64))


def five_values_of_j() -> Callable[[], Any]:
    """The curve has two rational points, and its model is made beforehand."""
    curve = sage_farey.ModularCurve(38, [[31, 14, 27, 31], [7, 32, 36, 23], [17, 30, 23, 37]])
    points = (curve.rational_points(10) * 3)[:5]
    return lambda: list(map(curve.j_invariant, points))


def growth_cases() -> Iterator[Case]:
    """Work that is easily made to cost far more than its size asks."""

    def basis(name: str, weight: int, terms: int) -> Any:
        return sage_farey.ModularCurve(name).modular_forms(weight).q_expansion_basis(terms)

    sizes = [("X0(1000)", 2, 20), ("X0(1009)", 2, 20), ("X0(11)", 120, 20)]
    sizes += [("X0(11)", 2, 10**4), ("X0(11)", 2, 10**5)]
    for name, weight, terms in (*sizes, ("Xns+(11)", 2, 10**3), ("Xns+(11)", 2, 10**4)):
        yield Case(f"{terms} terms in weight {weight}, {name}", timed(basis, name, weight, terms))
    for level in (120, 1200):
        ours = timed(lambda n: sage_farey.ModularCurve(n).decomposition(), level)
        yield Case(f"decomposition, X0({level})", ours)
    yield Case("five values of j, level 38", five_values_of_j)
    for level in (251, 367):
        ours = timed(lambda n: sage_farey.ModularCurve(n).model(), level)
        yield Case(f"model of X0({level})", ours)


def overconvergent_lift(moments: int) -> Any:
    """The recipe of the manual, for the curve 11a at 5."""
    forms = hom(11, 2).cuspidal_submodule()
    phi = (forms.hom(forms.conjugation_matrix()) - 1).kernel().gen(0)
    alpha = next(x for x, _ in Zp(5, moments)["x"]([5, -1, 1]).roots() if x.is_unit())
    divisors, up = ExtendedFareySymbol(Gamma0(55)).divisor_module(), [5, 0, 0, 1]
    start = [
        [QQ(phi(r, s)) - QQ(phi(r.apply(up), s.apply(up))) / alpha] + [0] * (moments - 1)
        for r, s in divisors.generators()
    ]
    symbol = divisors.hom(OverconvergentDistributions(0, 5, moments))(start, check=False)
    for _ in range(moments):
        symbol = symbol.hecke(5) / alpha
    return symbol.values()


def lift_by_sage(moments: int) -> Any:
    symbol = EllipticCurve([0, -1, 1, -10, -20]).pollack_stevens_modular_symbol(1)
    return symbol.p_stabilize_and_lift(5, moments).values()


def lift_by_pari(moments: int) -> Any:
    space, symbol = pari([0, -1, 1, -10, -20]).ellinit().msfromell(1)
    return space.mspadicinit(5, moments, 0).mstooms(symbol)


def lift_cases() -> Iterator[Case]:
    for moments in (10, 20):
        ours = Case(f"lift of 11a at 5, {moments} moments", timed(overconvergent_lift, moments))
        # Sage's own lift needs parts that only upstream Sage has.
        if find_spec("sage.all"):
            yield ours._replace(peer_name="Sage's lift", peer=timed(lift_by_sage, moments))
        yield ours._replace(peer_name="mstooms", peer=timed(lift_by_pari, moments))


def normalization(level: int) -> Case:
    return Case(
        f"normalize Gamma0({level})",
        timed(normalize, Gamma0(level)),
        "mspolygon(N, 1)",
        timed(pari(level).mspolygon, 1),
        lambda result: int(result[0].height()),
        pari_height,
    )


def cases(full: bool) -> Iterator[Case]:
    """Yield the cases of the quick or the full run."""
    levels = [2000, 2003, 3001, 4001, 5000] + [7001, 10000, 10007, 20011, 40009] * full
    yield from map(normalization, levels)
    groups = {"Gamma0(1009)": Gamma0(1009), "Gamma1(50)": Gamma1(50), "Gamma(12)": Gamma(12)}
    if full:
        groups = {"Gamma0(6007)": Gamma0(6007), "Gamma1(200)": Gamma1(200), "Gamma(32)": Gamma(32)}
    index = 1000 if full else 100
    for name, group in {**groups, f"random, index {index}": random_group(index)}.items():
        ours, peer = (timed(generators, kind, group) for kind in (ExtendedFareySymbol, FareySymbol))
        yield Case(f"generators {name}", ours, "FareySymbol", peer)
    level = 40009 if full else 10007
    ours = timed(generators, ExtendedFareySymbol, Gamma0(level))
    yield Case(
        f"generators Gamma0({level})", ours, "mspolygon(N, 0)", timed(pari(level).mspolygon, 0)
    )
    ours, peer = (partial(word_problem, kind) for kind in (ExtendedFareySymbol, FareySymbol))
    yield Case("word of 200 letters, Gamma0(389)", ours, "FareySymbol", peer)
    for level, n in [(5077, 2), (20011, 2), (5077, 1009)] if full else [(1009, 2)]:
        ours = timed(lambda level, n: homology(Gamma0(level)).hecke_matrix(n), level, n)
        peer = timed(lambda level, n: pari.msinit(level, 2).mshecke(n), level, n)
        yield Case(f"hecke_matrix({n}), Gamma0({level})", ours, "msinit, mshecke", peer)
    level = 10007 if full else 2003
    ours = timed(normalize, Gamma0(level), "search")
    yield normalization(level)._replace(name=f"search Gamma0({level})", ours=ours)
    level = 389 if full else 53
    ours = timed(lambda n: homology(Gamma0(n)).riemann_matrix(100), level)
    yield Case(
        f"riemann_matrix(100), Gamma0({level})",
        ours,
        "mfsymbol, 1 form",
        partial(pari_symbol, level),
    )
    yield from curve_cases(full)
    yield from newform_cases(full)
    yield from point_cases(full)
    yield from model_cases(full)
    yield from belyi_cases(full)
    yield from higher_genus_cases(False)
    yield from period_cases(full)
    yield from form_cases(full)
    yield from classical_form_cases()
    yield from exact_form_cases()
    yield from lift_cases() if full else ()
    for level in [10**4 + 7, 10**5 + 3] + [10**6 + 3, 10**7 + 19] * full:
        yield Case(f"unimodular Gamma0({level})", timed(ExtendedFareySymbol, Gamma0(level)))
    for level in [10**4 + 7, 10**5 + 3] + [10**6 + 3] * full:
        yield Case(f"plan, one vertex Gamma0({level})", timed(plan_and_one_vertex, level))
    if full:
        yield Case("generators Gamma(128)", timed(generators, ExtendedFareySymbol, Gamma(128)))
        yield Case(
            "class of a path, genus 1000", timed(lambda: homology(Gamma0(12007)).path(0, "5/17"))
        )
        for level in (20014, 200006):
            yield Case(
                f"cusps() of FareySubgroup Gamma0({level})",
                timed(lambda n: FareySubgroup(Gamma0(n)).cusps(), level),
            )
        yield Case("cusps() of Gamma0(20014) within index 9", partial(cusps_of_intersection, 20014))
        yield Case(
            "height(), Gamma0(200003)",
            timed(lambda: NormalizedFareySymbol(Gamma0(200003)).height()),
        )


MODES: dict[str, Callable[[], Iterator[Case]]] = {
    "quick": partial(cases, False),
    "full": partial(cases, True),
    "periods": large_period_cases,
    "records": record_cases,
    "dessins": partial(higher_genus_cases, True),
    "growth": growth_cases,
    "paper": lambda: iter([normalization(40000)]),
}
