"""Fire alarms at random moments into each kind of call, beside an idle thread as IPython has.

Run it as ``python -m tests.soak COUNT [KIND ...]``. It fails if an interrupt kills or freezes the
process, if one is lost, or if an interrupted object gives a wrong answer afterwards.
"""

import faulthandler
import random
import sys
import threading
import time

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

from sage_farey import (
    ExtendedFareySymbol,
    FareySubgroup,
    ModularCurve,
    NormalizedFareySymbol,
    belyi_map,
    frobenius_basis,
)
from sage_farey.numerics.linear_algebra import echelon_form, product
from sage_farey.support.interrupts import interruptible

from .sage_names import QQ, ComplexBallField, Gamma, Gamma0, Gamma1, ModularSymbols, matrix
from .samples import NINE

E, N = ExtendedFareySymbol, NormalizedFareySymbol


def fresh(group):
    """Return a maker of homologies that share no earlier work."""
    return lambda: N(group).homology()


@interruptible
def in_blocks(_):
    """Make the calls that are cut into pieces."""
    wide = matrix(QQ, 33, 34, lambda i, j: 2**300 * ((i * i + j * j * j + i * j) % 7 == 0))
    balls = matrix(ComplexBallField(30000), 40, 3, range(120))
    return echelon_form(wide), product(balls, balls.transpose())[39, 39].mid()


def reopened(thing):
    restore, arguments = thing.__reduce__()
    return restore(*arguments)


# For each kind of call, how to make a new object, and what to ask of it.
KINDS = {
    "construction": (lambda: Gamma1(13), lambda G: N(G).involution() + E(G).involution()),
    "vertices": (lambda: N(Gamma0(401)), lambda S: (S.vertex(70), S.vertices(), S.fractions())),
    "matrices": (
        lambda: N(Gamma0(401)),
        lambda S: S.generators() + S.coset_reps() + list(S.iter_gluing_matrices()),
    ),
    "large entries": (lambda: N(Gamma0(4001)), lambda S: S.gluing_matrices()),
    "words": (
        lambda: N(Gamma0(101)),
        lambda S: (S.word_problem([1, 0, 101, 1]), S.reduce_point(0.3 + 1e-9j)),
    ),
    "surgery": (lambda: E(Gamma0(101)), lambda F: F.normalize("siegel").involution()),
    "search": (lambda: E(Gamma0(6)), lambda F: F.normalize("search").height()),
    "exhaustion": (lambda: E(Gamma0(14)), lambda F: F.normalize("least").vertices()),
    "membership": (lambda: lambda g: g.c() % 23 == 0, lambda test: E(test).involution()),
    "subgroups": (
        lambda: FareySubgroup.from_congruence(12, [[1, 1, 0, 1]]),
        lambda G: (G.cusps(), G.level(), G.is_congruence(), G.intersection(NINE).index()),
    ),
    "presentation": (lambda: FareySubgroup(Gamma0(37)), lambda G: G.presentation().ngens()),
    "surgroups": (lambda: FareySubgroup(Gamma0(12)), lambda G: list(G.surgroups())),
    "exchange": (lambda: N(Gamma0(101)), lambda S: N.from_pari(S.__pari__()).involution()),
    "storage": (lambda: E(Gamma0(401)), lambda F: reopened(F).involution()),
    "operators": (fresh(Gamma0(211)), lambda H: (H.hecke_matrix(12), H.atkin_lehner_matrix())),
    "submodules": (
        fresh(Gamma0(67)),
        lambda H: H.hom(H.hecke_matrix(2) - 2).image().saturation().intersection(H).basis(),
    ),
    "maps": (
        lambda: N(Gamma0(43)).homology().hom(N(Gamma0(43)).homology().hecke_matrix(2)),
        lambda T: ((T**2 - 2).kernel().hecke_matrix(3), T.fcp(), (T * 3 - T).matrix()),
    ),
    "polynomials": (
        lambda: ModularCurve(211).homology(),
        lambda H: H.hom(H.hecke_matrix(2)).minpoly(),
    ),
    "signatures": (lambda: ModularCurve("X0*(2310)"), lambda X: (X.genus(), X.ncusps())),
    "points": (lambda: ModularCurve("X1(17)"), lambda X: (X.count_points(1009), X.count_points(8))),
    "factors": (
        lambda: ModularCurve("Xsp(12)"),
        lambda X: [(A.hecke_trace(5), A.polarization_type()) for A in X.decomposition()],
    ),
    "quotients": (fresh(Gamma0(35)), lambda H: H.atkin_lehner_quotient(7).period_matrix(20)),
    "Jacobians": (
        lambda: ModularCurve(57).jacobian(),
        lambda J: (J.cuspidal_subgroup(), J[2].intersection(J[3]), J[0].elliptic_curve().ainvs()),
    ),
    "quotient curves": (
        lambda: ModularCurve("X0+(67)"),
        lambda Y: (
            Y.count_points(9),
            Y.jacobian().eigenvalue(5),
            Y.riemann_matrix(20, reduced=True),
        ),
    ),
    "models": (
        lambda: ModularCurve("Xns+(13)"),
        lambda X: (X.model(), [X.j_invariant(P) for P in X.rational_points(20)[:2]]),
    ),
    "small models": (
        lambda: (ModularCurve("Xns+(5)"), ModularCurve(11), ModularCurve(23)),
        lambda some: [(X.j_map(), X.rational_points(9), X.model_point(1j, 20)) for X in some],
    ),
    "Belyi maps": (
        lambda: (ModularCurve(NINE.as_permutation_group()), ModularCurve(FareySubgroup(Gamma0(7)))),
        lambda pair: (pair[0].j_map(), str(pair[0].j_map(20)), pair[1].hauptmodul()),
    ),
    "dessins": (list, lambda _: str(belyi_map("(1,2,3)(4,5)", "(3,4)(5,6)"))),
    "pairing": (fresh(Gamma0(101)), lambda H: frobenius_basis(H)[1]),
    "modular symbols": (
        lambda: (N(Gamma0(67)), ModularSymbols(67)),
        lambda pair: pair[0].symplectic_basis(pair[1]),
    ),
    "periods": (fresh(Gamma0(67)), lambda H: H.period_matrix(20)),
    "periods of Gamma": (fresh(Gamma(6)), lambda H: H.riemann_matrix(20)),
    "periods of others": (fresh(NINE.as_permutation_group()), lambda H: H.riemann_matrix(20)),
    "integrals": (fresh(Gamma0(11)), lambda H: H.integral("1/3", 0.1 + 0.2j, 20)),
    "forms": (
        lambda: FareySubgroup(Gamma1(4)),
        lambda G: [(f.q_expansion(20, "1/2"), f(0.1 + 0.2j)) for f in G.cusp_forms(5, 10)],
    ),
    "exact forms": (
        lambda: FareySubgroup(Gamma1(13)),
        lambda G: (
            repr(G.cusp_forms(3, 10)),
            G.cusp_forms()[0](0.5j),
            N(G).homology().integral(0, "oo"),
        ),
    ),
    "traces": (
        lambda: ModularCurve("Xns+(11)").modular_forms(2),
        lambda M: (M.q_expansion_basis(9, cusp=0), M.hecke_matrix(2), (M.gen(0) ** 2).vector()),
    ),
    "Eisenstein series": (
        lambda: FareySubgroup(NINE.as_permutation_group()).modular_forms(4, 10),
        lambda M: (repr(M.basis()), M.gen(0) + M.gen(1) == M.gen(2), M.gen(2)(30j)),
    ),
    "divisors": (
        lambda: E(Gamma0(23)).divisor_module(),
        lambda D: (D.decompose(0, "355/113"), D.hom(4).gen(0).values()),
    ),
    "symbol operators": (
        lambda: E(Gamma0(7)).divisor_module().hom(4),
        lambda V: (V.hecke_matrix(4), V.petersson_matrix(), V.cuspidal_submodule().basis()),
    ),
    "blocks": (list, in_blocks),
    "pictures": (lambda: E(Gamma0(11)), lambda F: len(F.fundamental_domain())),
}


def soak(kind, count):
    make, work = KINDS[kind]
    expected, chooser = work(make()), random.Random(kind)
    start = time.monotonic()
    work(make())
    duration = time.monotonic() - start
    for number in range(count):
        faulthandler.dump_traceback_later(120, exit=True)
        thing, deadline = make(), time.monotonic() + duration + 20
        try:
            alarm(chooser.uniform(1e-5, duration))
            while time.monotonic() < deadline:
                work(thing)
                thing = make()
            sys.exit(f"{kind}: alarm {number} was lost")
        except AlarmInterrupt:
            cancel_alarm()
        if number % 5 == 0 and work(thing) != expected:
            sys.exit(f"{kind}: a wrong answer after alarm {number}")
    faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
    for name in sys.argv[2:] or KINDS:
        soak(name, int(sys.argv[1]))
        print(name, flush=True)
