"""Each method that a public class lists works, or refuses with a reason."""

import inspect
import re
import warnings

import pytest
from sage.modular.pollack_stevens.distributions import OverconvergentDistributions

from sage_farey import FareySubgroup, ModularCurve, NormalizedFareySymbol

from .sage_names import GF, QQ, Gamma0, latex
from .samples import NINE

# These write files, or take long; they have tests of their own.
LEFT_OUT = {"save", "dump", "db", "rename", "plot", "fundamental_domain", "inject_variables"}
SYMBOL = NormalizedFareySymbol(Gamma0(37))
H, V = SYMBOL.homology(), SYMBOL.divisor_module().hom(2)
T, FACTOR = H.hom(H.hecke_matrix(2)), ModularCurve(37).decomposition()[0]
OVERCONVERGENT = SYMBOL.divisor_module().hom(OverconvergentDistributions(0, 37, 2))
QUOTIENT = ModularCurve("X0+(67)")
THINGS = {
    "symbol": SYMBOL,
    "group": FareySubgroup(Gamma0(11)),
    "form": FareySubgroup(Gamma0(11)).cusp_forms()[0],
    "numerical forms": FareySubgroup(Gamma0(11)).modular_forms(),
    "numerical cusp forms": FareySubgroup(Gamma0(11)).modular_forms().cuspidal_submodule(),
    "exact forms": ModularCurve(37).modular_forms(),
    "exact cusp forms": ModularCurve(37).modular_forms().cuspidal_submodule(),
    "exact form": ModularCurve("Xns+(11)").modular_forms().gen(0),
    "curve": ModularCurve(37),
    "complex curve": ModularCurve(NINE),
    "quotient": QUOTIENT,
    "its homology": QUOTIENT.homology(),
    "its factor": QUOTIENT.decomposition()[0],
    "Jacobian": ModularCurve(37).jacobian(),
    "complex Jacobian": ModularCurve(NINE).jacobian(),
    "subvariety": ModularCurve(22).jacobian()[1],
    "newform": ModularCurve("Xns+(11)").jacobian().newform(),
    "L-function": ModularCurve(11).jacobian().lseries(),
    "torsion": ModularCurve(11).jacobian().rational_torsion_subgroup(),
    "unit": ModularCurve(11).modular_unit({0: 5, "oo": -5}),
    "curve map": ModularCurve(22).map_to(11),
    "proof": ModularCurve(11).rational_points_proof(),
    "closed point": ModularCurve(11).cm_points()[0],
    "homology": H,
    "class": H.gen(0),
    "map": T,
    "submodule": T.kernel(),
    "factor": FACTOR,
    "optimal quotient": FACTOR.optimal_quotient(),
    "quotient curve": H.atkin_lehner_quotient(),
    "divisors": SYMBOL.divisor_module(),
    "symbols": V,
    "modular symbol": V.gen(0),
    "cuspidal symbols": V.cuspidal_submodule(),
    "overconvergent symbols": OVERCONVERGENT,
    "overconvergent symbol": OVERCONVERGENT(0),
    "reduced forms": ModularCurve(37).modular_forms().change_ring(GF(2)),
    "reduced form": ModularCurve(37).modular_forms().change_ring(GF(2)).gen(0),
}


MISSING_ARGUMENT = r"missing \d+ required|takes (exactly|at least) \w+ (positional )?argument"
NAMES = "latex_name latex_variable_names variable_name variable_names"
FORMS = ["numerical forms", "numerical cusp forms", "exact forms", "exact cusp forms"]
SUBMODULES = [*FORMS[1::2], "its factor", "submodule", "factor", "cuspidal symbols"]
MODULES = [*FORMS[::2], *SUBMODULES, "its homology", "homology", "symbols"]
OF_A_FACTOR = "atkin_lehner_eigenvalue multiplicity newform newform_level"
RATIONAL_GROUPS = "rational_cusp_subgroup rational_cuspidal_subgroup rational_torsion_subgroup"
PROOFS = "rational_points rational_points_proof"
# The kinds of things, the methods that they refuse, the error and some of its words.
REFUSALS = [
    (["symbol"], "siegel_step", ValueError, "one elliptic or parabolic pivot"),
    (["group"], "cayley_graph", AssertionError, "infinite semigroups"),
    (["group"], "cayley_table multiplication_table", ValueError, "is infinite"),
    (["group"], "from_permutations", TypeError, "two different matrices"),
    (["group"], "gens_dict_recursive", NotImplementedError, "generators are matrices"),
    (["group"], NAMES, ValueError, "generators are matrices"),
    (["group"], "holomorph", NotImplementedError, "not yet implemented"),
    (["group"], "quotient", NotImplementedError, "needs relations"),
    (["form", "exact form"], "subs substitute", NotImplementedError, "in the q_expansion"),
    (MODULES, "addition_table", ValueError, "unable to determine elements"),
    (MODULES, "tensor_square", NotImplementedError, "no tensor products"),
    (SUBMODULES, NAMES, ValueError, "only the basis of the whole module"),
    (FORMS, "conjugation_matrix", ValueError, "not a linear map"),
    (FORMS[:2], "new_submodule new_subspace newforms", ValueError, "need an exact space"),
    (FORMS[:2], "old_submodule old_subspace", ValueError, "need an exact space"),
    (FORMS[:2], "q_integral_basis", ValueError, "needs an exact space"),
    ([*FORMS[2:], "reduced forms"], "exact_basis exact_scale", ValueError, "exact already"),
    (["reduced forms", "overconvergent symbols"], "addition_table", ValueError, "to determine"),
    (["overconvergent symbols"], NAMES, ValueError, "no finite basis"),
    (["overconvergent symbols"], "gens gens_dict objgens objgen", ValueError, "no finite basis"),
    (["overconvergent symbols"], "gen gens_dict_recursive", ValueError, "no finite basis"),
    (["overconvergent symbols"], "tensor_square", NotImplementedError, "no tensor products"),
    (["overconvergent symbol"], "n numerical_approx additive_order order", ValueError, "p-adic"),
    (["reduced form"], "subs substitute", NotImplementedError, "in the q_expansion"),
    (["reduced form"], "n numerical_approx", ValueError, "no complex values"),
    (["reduced form"], "character atkin_lehner_eigenvalue", NotImplementedError, "reduced form"),
    (["reduced forms"], "conjugation_matrix", ValueError, "not a linear map"),
    (["reduced forms"], "tensor_square", NotImplementedError, "no tensor products"),
    (
        ["reduced forms"],
        "new_submodule new_subspace old_submodule old_subspace",
        ValueError,
        "over Q",
    ),
    (["reduced forms"], "newforms q_integral_basis", ValueError, "over Q"),
    (["exact form"], "atkin_lehner_eigenvalue", ValueError, "need a group Gamma0"),
    (["curve", "complex curve", "quotient"], "hauptmodul", ValueError, "needs genus 0"),
    (["curve"], "small_origin", ValueError, "a model that is an elliptic curve"),
    (["complex curve"], f"{PROOFS} gonality_bounds local_obstructions", ValueError, "no structure"),
    (["complex curve"], "small_origin", ValueError, "no structure"),
    (["curve"], "universal_elliptic_curve", ValueError, "holds -1"),
    (["complex curve"], "cm_points universal_elliptic_curve", ValueError, "no structure"),
    (["quotient"], "universal_elliptic_curve", ValueError, "no map to the j-line"),
    (["quotient"], PROOFS, NotImplementedError, "positive analytic rank"),
    (["quotient"], "small_origin", ValueError, "no map to the j-line"),
    (["complex curve"], "atkin_lehner_quotient", ValueError, "need a group Gamma0"),
    (["complex curve"], "coordinate_forms cusp_orbits", ValueError, "no structure over Q"),
    (
        ["complex curve"],
        "cusp_forms decomposition modular_forms newforms",
        ValueError,
        "no structure over Q",
    ),
    (["complex Jacobian"], f"{OF_A_FACTOR} elliptic_curve", ValueError, "no structure over Q"),
    (["complex Jacobian"], "decomposition cuspidal_subgroup", ValueError, "no structure over Q"),
    (["complex Jacobian"], "is_simple new_subvariety old_subvariety", ValueError, "no structure"),
    (["complex Jacobian"], "is_proved conductor lseries", ValueError, "no structure"),
    (["complex Jacobian"], "analytic_rank analytic_rank_bounds", ValueError, "no structure"),
    (["complex Jacobian"], RATIONAL_GROUPS, ValueError, "no structure"),
    (["quotient"], "cusp_orbits farey_symbol generators gens", ValueError, "no map to the j-line"),
    (["quotient"], "group index j_map nu2 nu3 plot_dessin", ValueError, "no map to the j-line"),
    (["quotient"], "field_of_moduli", ValueError, "no map to the j-line"),
    (["Jacobian"], OF_A_FACTOR, ValueError, "has 2 isotypic factors"),
    (["Jacobian"], "elliptic_curve", ValueError, "has dimension 1, not 2"),
    (["unit"], "n numerical_approx", NotImplementedError, "a unit is exact"),
    (["map"], "inverse", ZeroDivisionError, "not invertible"),
    (["map"], "inverse_of_unit", ArithmeticError, "not a unit"),
    (["map"], "n numerical_approx", NotImplementedError, "a map is exact"),
]


def call(thing, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        member = getattr(thing, name)
        if callable(member) and not inspect.isclass(member):
            repr(member())


@pytest.mark.parametrize("kind", THINGS)
def test_methods_without_arguments(kind):
    thing, failures = THINGS[kind], {}
    refused = {
        name: (error, words)
        for kinds, names, error, words in REFUSALS
        if kind in kinds
        for name in names.split()
    }
    # Sage lists element_class for each parent, though a facade has none.
    names = {name for name in dir(thing) if name[0] != "_"} - LEFT_OUT - {"element_class"}
    for name in sorted(names):
        expected, words = refused.get(name, (TypeError, MISSING_ARGUMENT))
        try:
            call(thing, name)
        except Exception as error:
            if type(error) is not expected or not re.search(words, str(error)):
                failures[name] = repr(error)
        else:
            if name in refused:
                failures[name] = "was not refused"
    assert not failures


def test_all_have_real_latex():
    others = H.Hom(H), V.gen(0), THINGS["Jacobian"].cuspidal_subgroup()
    assert not [thing for thing in (*THINGS.values(), *others) if "texttt" in latex(thing)]
    assert latex(V.gen(0)) == r"\phi_{0}"


def test_methods_with_arguments():
    a1, kernel, phi = H.gen(0), T.kernel(), V.gen(0)
    assert H.base_extend(QQ) == H.change_ring(QQ) and kernel.base_extend(QQ).rank() == 2
    assert H.linear_combination([(a1, 2)]) == H.sum([a1, a1]) == H.summation(a1, a1) == 2 * a1
    assert H.Hom(H)(T.matrix()) == T == H.endomorphism_ring()(list(map(T, H.basis())))
    assert H.module_morphism(function=T, codomain=H)(a1) == T(a1) == T.base_extend(QQ)(a1)
    assert T.extend_codomain(H.change_ring(QQ))(a1) == T(a1)
    assert (T + 1).extend_domain(kernel)(kernel.gen(0)) == kernel.gen(0)
    assert T.pre_compose(T) == T.post_compose(T) == T.powers(3)[2] == T**2
    assert phi.subs(x=1) == phi == phi.base_extend(QQ) and a1.order() == a1.additive_order()
    with pytest.raises(NotImplementedError, match="presentation"):
        THINGS["group"].quotient(THINGS["group"])
