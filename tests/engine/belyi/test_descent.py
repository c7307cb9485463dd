"""Fields of moduli, Galois orbits, and maps over those fields."""

import random

import pytest

from sage_farey import FareySubgroup, ModularCurve, belyi_map
from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.fields import Field
from sage_farey.engine.belyi.maps import Limits
from sage_farey.engine.belyi.models.binary import moved, reducing_rows
from sage_farey.engine.belyi.models.class_sums import FlatSums
from sage_farey.engine.belyi.models.lattices import Lattices
from tests.sage_names import QQ, ComplexBallField, dumps, load, loads, matrix, pari
from tests.samples import STORED, published

from .checks import are_conjugate, from_0, monodromy, monodromy_on_double_cover

TORUS = "(1,2,3,4)(5,6,7,8)", "(1,4,2,6)(3,7,5,8)"
LINE = "(1,2,9)(3,10,11)(4,6,8)", "(1,3,2)(4,8,12)(5,11,7)(6,9,10)"
NOT_REAL = (
    "(1,10,14,5)(2,6,15,11)(3,12,16,7)(4,8,13,9)",
    "(1,6,16,10)(2,11,13,7)(3,8,14,12)(4,9,15,5)",
)


def test_a_torus_without_a_point():
    pointed = belyi_map(*TORUS)
    f = pointed.descend()
    assert pointed.base_ring().polynomial().list() == [21, 0, 1]
    assert f.base_ring() is QQ and pointed.field_of_moduli() is QQ
    assert f == belyi_map(*TORUS, descend=True) == loads(dumps(f)) and f != pointed
    assert are_conjugate(monodromy_on_double_cover(f), from_0(f.monodromy()))
    quartic = f.domain().hyperelliptic_polynomials()[0]
    jacobian = (pari(quartic) - pari("'y^2")).ellfromeqn().ellinit()
    assert jacobian.j().sage() == pointed.domain().j_invariant()
    # The orbit from the larger field has each dessin twice.
    assert pointed._cover.pointed(Limits()).orbit.size == 1


@pytest.mark.parametrize("by_a_conic", [False, True])
def test_on_the_line(by_a_conic, monkeypatch):
    if by_a_conic:
        monkeypatch.setattr(FlatSums, "line", lambda self: None)
    pointed, f = belyi_map(*LINE), belyi_map(*LINE, descend=True)
    assert f.base_ring().degree() < pointed.base_ring().degree() and f.domain().ngens() == 2
    assert are_conjugate(monodromy(f), from_0(f.monodromy()))
    f._test_ramification()
    subfield = pointed._cover.pointed(Limits()).orbit.field_of_moduli
    assert subfield.polynomial.list() == f.base_ring().polynomial().list() == [3, -1, 1]


def test_a_conic():
    f = belyi_map("(1,2,4,5)(3,8,7,6)", "(3,7,8)(4,5,6)", descend=True)
    assert f.base_ring().polynomial().list() == [-2, 0, 1]
    assert f.domain().defining_polynomial().degree() == 2 and not f.domain().has_rational_point(
        read_cache=False
    )
    subfield = f._cover.pointed(Limits()).orbit.field_of_moduli
    assert subfield.polynomial.list() == [-2, 0, 1]


@pytest.mark.slow
def test_a_plane_cubic():
    f = belyi_map("(1,7,11)(2,9,10)(4,8,6)", "(1,4,8,5)(2,7,11,3)(6,12,9,10)", descend=True)
    assert f.domain().defining_polynomial().degree() == 3
    assert f.base_ring().degree() == len(f.galois_orbit()) == 6


def test_a_real_obstruction():
    with pytest.raises(ValueError, match="has no real model"):
        belyi_map(*NOT_REAL, descend=True)


def test_published_fields(sample):
    rows = published("belyi_moduli")
    for row in sample([row for row in rows if row["orbit_size"] < 6], 8) + sample(rows[::-1], 1):
        f = belyi_map(*row["triple"][:2], descend=True)
        assert f.field_of_moduli() == f.base_ring()
        assert len(f.galois_orbit()) == row["orbit_size"] == f.base_ring().degree()
        if row["orbit_size"] > 1:
            assert pari(f.base_ring().polynomial()).nfisisom(pari(row["moduli_field"]).Polrev())
        assert f.automorphism_group().order() == row["automorphisms"]
        centralizer = f.monodromy()[0].parent().centralizer(f.monodromy_group())
        assert set(map(str, f.automorphism_group())) == set(map(str, centralizer))


@pytest.mark.slow
def test_genus_2():
    (row,) = (row for row in published("belyi_higher") if "8T37-[4,4,4]-44-44-44" in row["label"])
    f = belyi_map(*row["triples"][0][:2], descend=True)
    assert 2 * f.base_ring().degree() == belyi_map(*f.monodromy()).base_ring().degree()
    assert are_conjugate(monodromy_on_double_cover(f), from_0(f.monodromy()))


@pytest.mark.slow
def test_sporadic_groups(request):
    if not request.config.getoption("--all-rows"):
        pytest.skip("these take a minute")
    rows = {row["name"].split()[0]: row for row in published("belyi_famous")}
    for name, degree in [("J1", 7), ("Co3", 12)]:
        curve = ModularCurve(FareySubgroup.from_permutations(rows[name]["S"], rows[name]["T"]))
        assert curve.model(descend=True).base_ring().degree() == degree


def test_the_stored_sample_opens():
    descended, higher = load(str(STORED / "format_5_belyi.sobj"))
    assert descended.base_ring() is QQ and descended.genus() == 1
    assert higher == belyi_map("(1,2,3,4,5)", "(1,2,3,4,5)") and higher.domain().genus() == 2


@pytest.mark.parametrize("seed", range(4))
def test_binary_forms_become_small_again(seed):
    chooser, field = random.Random(seed), Field.rationals(7)
    if seed % 2:
        field = field.containing(QQ["y"]([1, 0, 1]), ComplexBallField(256)(0, 1))
    ring, lattices = field.sage, Lattices(field)
    form = [ring(c) for c in (1, 0, ring.gen(), 0, 0, -1, 1)]
    change = matrix(ring, 2, 2, [2**5 * 7, 0, chooser.randrange(10**6) * ring.gen(), 3**4])
    large = moved(form, change * matrix([[1, chooser.randrange(10**6)], [0, 1]]))
    (small,) = lattices.short_basis(matrix([moved(large, reducing_rows(lattices, large))]))
    assert max(abs(x) for c in small for x in c.list()) == 1


def test_normal_forms_tell_dessins_apart():
    chooser = random.Random(0)
    pairs = [[[1, 2, 3, 4, 0], chooser.sample(range(5), 5)] for _ in range(40)]
    forms = [Dessin.from_monodromy(*pair).normal_form for pair in pairs]
    for first, own in zip(pairs, forms):
        assert [are_conjugate(first, pair) for pair in pairs] == [own == form for form in forms]
