"""Generators as the LMFDB and Magma hand them over."""

import pytest

from sage_farey import FareySubgroup, ModularCurve
from tests.sage_names import GF, Gamma, Gamma0, Zmod, libgap, matrix, pari

ROWS = [[1, 1, 0, 1], [2, 0, 0, 1], [1, 0, 0, 2]]
BARE = "[1,1,0,1], [2,0,0,1], [1,0,0,2]"
PRINTED = "    [ 1  1]\n    [ 0  1]\n\n    [ 2  0]\n    [ 0  1]\n\n    [ 1  0]\n    [ 0  2]\n"
# In the layout of the LMFDB's download, with its stray semicolon.
MAGMA = f"""
// A curve of level := 5; gens := []
level := 11;
gens := {ROWS};
index := 12;
conductor := [[11, 1]];
r := 0
;// The models
covers := ["1.1.0.a.1"];
Pol<x,y,z> := PolynomialRing(Rationals(), 3);
model_0 := [x^3-x^2*z-y^2*z];
"""
SAGE = MAGMA.replace(":=", "=").replace(";", "").replace("//", "#")
JSON = f"""# Data
{{"sl2level": 1, "canonical_generators": [[5, 0, 0, 5]], "generators": {ROWS}, "level": 11}}"""


@pytest.mark.parametrize(
    "form",
    [
        MAGMA,
        "\ufeff" + MAGMA.replace("\n", "\r\n"),
        SAGE,
        SAGE.replace("\n", "\r"),
        JSON,
        f"sub<GL(2,Integers(11)) | {BARE}>",
        f"> H := sub< GL(2, GF(11)) | [{BARE}] >;\n",
        f"sub<GL(2,11)|{BARE}>;",
        f"MatrixGroup<2, IntegerRing(11) | {BARE}>",
        f"gens := [{BARE}];\nH := sub<GL(2,Integers(11))|gens>;",
        f"N := 11; R := Integers(N); GL2 := GL(2, R);\nH := sub<GL2 | {BARE}>; H;",
        f"gens := {ROWS[:2]}; H := sub<GL(2,Integers(11)) | gens, {ROWS[2]}>;",
        f"level := 11; gens := {ROWS[:2]} cat {ROWS[2:]};",
        f"[GL(2,Integers(11)) | {BARE}]",
        "[GL(2,Integers(11))![1,1,0,1], G![2,0,0,1], Matrix(Integers(11),2,2,[1,0,0,2])]",
        f"MatrixGroup(2, IntegerRing(11)) of order 2^2 * 5^2 * 11\nGenerators:\n{PRINTED}",
        f"MatrixGroup(2, GF(11))\nGenerators:\n{PRINTED}",
        [matrix(Zmod(11), 2, row) for row in ROWS],
        pari("[[1, 1; 0, 1], [2, 0; 0, 1], [1, 0; 0, 2]] * Mod(1, 11)"),
        "[[1, Mod(1, 11); 0, 1], [2, 0; 0, 1], [1, 0; 0, 2]]",
        str(libgap([matrix(GF(11), 2, row) for row in ROWS])),
    ],
    ids=range(21),
)
def test_what_carries_its_level_needs_no_other(form):
    assert ModularCurve(form) == ModularCurve(11, form) == ModularCurve("X0(11)")
    assert FareySubgroup.from_congruence(form) == Gamma0(11)
    with pytest.raises(TypeError, match="modulo 7, not one modulo 11"):
        ModularCurve(7, form)


@pytest.mark.parametrize(
    "text", [f"gens := {ROWS};", f"gens = {ROWS}", f"H := {ROWS};", f"sub<G | {BARE}>", PRINTED]
)
def test_what_needs_a_level(text):
    assert ModularCurve(11, text) == ModularCurve("X0(11)")
    with pytest.raises(TypeError, match="do not say their level"):
        ModularCurve(text)


def test_a_printed_group_over_the_integers():
    text = "MatrixGroup(2, Integer Ring)\nGenerators:\n[1 2]\n[0 1]\n\n[1 0]\n[2 1]"
    assert FareySubgroup.from_generators(text).index() == 12


def test_trivial_groups():
    for text in ("trivial subgroup", " Trivial subgroup\n", "gens := [];"):
        assert ModularCurve(2, text).group() == Gamma(2)
    for text in (
        "level := 3; gens := [];",
        "sub<GL(2,GF(3))|>",
        "MatrixGroup(2, GF(3)) of order 1",
    ):
        assert ModularCurve(text).group() == Gamma(3)
    assert ModularCurve("level := 1; gens := [];") == ModularCurve(1)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        (MAGMA * 2, "2 times"),
        (MAGMA + "level := 13;", "2 times"),
        (f"level := 13; sub<GL(2,GF(11)) | {BARE}>", "several levels"),
        ("MatrixGroup(2, IntegerRing(13)) of order 2^5 * 3^2", "no generators"),
        ("MatrixGroup(2, GF(13))\nGenerators:", "no generators"),
        (MAGMA + "Append(~gens, [0,1,1,0]);", "goes on"),
        (MAGMA + "gens cat:= [[0,1,1,0]];", "goes on"),
        (SAGE + "gens += [[0,1,1,0]]", "goes on"),
        (MAGMA + "sub<GL(2,GF(11)) | [Transpose(g) : g in gens]>", "cannot read"),
        (f"H := sub<GL(2,GF(11)) | {BARE}>; H := Normalizer(G, H);", "must end with"),
        (f"K meet sub<GL(2,GF(11)) | {BARE}>", "must end with"),
        (f"gens := {ROWS}; Z := Integers(5);", "do not say their level"),
        (f"level := 11 * 2; gens := {ROWS};", "cannot read"),
        (f"sub<GL(2,GF(9)) | {BARE}>", "not the integers modulo 9"),
        (f"sub<GL(3,Integers(11)) | {BARE}>", "cannot read"),
        (f"sub<GL(2,Integers(11)) | {BARE}", "cannot read"),
        ("level := 11; gens := [[1,1,0,1]", "missing"),
        ("sub<GL(2,GF(11)) | [1 1] [2 0]\n[0 1] [0 1]>", "integer"),
        ([matrix(GF(3), 2, ROWS[0]), matrix(GF(5), 2, ROWS[0])], "several moduli"),
    ],
    ids=range(19),
)
def test_what_is_refused(form, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ModularCurve(form)
