"""Matrices, lists of them, and matrix groups, in the forms of other systems."""

from itertools import count, repeat

import numpy as np
import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, TooLargeError, frobenius_basis
from tests.sage_names import (
    GF,
    GL,
    SL,
    SL2Z,
    ZZ,
    CuspForms,
    Gamma,
    Gamma0,
    Gamma1,
    MatrixGroup,
    ModularSymbols,
    Zmod,
    libgap,
    matrix,
    pari,
)

ROWS = [[7, -2], [11, -3]]
BOREL = [[[1, 1], [0, 1]], [[3, 0], [0, 1]], [[1, 0], [0, 3]]]


@pytest.mark.parametrize(
    "form",
    [
        np.array(ROWS),
        np.array(ROWS).ravel(),
        np.array(ROWS, dtype=object),
        pari("[7, -2; 11, -3]"),
        pari(ROWS),
        pari("Vecsmall([7, -2, 11, -3])"),
        libgap(ROWS),
        [libgap(row) for row in ROWS],
        "[ [ 7, -2 ], [ 11, -3 ] ]",
        "[ 7 -2]\n[11 -3]",
        "[7, -2; 11, -3]",
        "[7,-2,11,-3]",
        r"$\begin{bmatrix}7&-2\\11&-3\end{bmatrix}$",
        r"\left(\begin{pmatrix} 7 & -2 \\ 11 & -3 \end{pmatrix}\right)",
    ],
    ids=range(14),
)
def test_every_entry_reads_a_matrix_alike(form):
    symbol = ExtendedFareySymbol(Gamma0(11))
    assert symbol.word_problem(form) == (2,) and form in symbol
    assert symbol.homology().class_of(form) == symbol.homology().gen(1)
    group = FareySubgroup(Gamma0(5))
    assert group.conjugate(form) == group.conjugate(ROWS) != group
    assert form in FareySubgroup(symbol) and form not in group


@pytest.mark.parametrize(
    "form",
    [
        np.array(BOREL),
        libgap(BOREL),
        libgap(BOREL) * libgap.eval("Z(7)^0"),
        libgap.Group(libgap(BOREL) * libgap.eval("Z(7)^0")),
        str(libgap(BOREL) * libgap.eval("Z(7)^0")),
        str(libgap.Group(libgap(BOREL) * libgap.eval("One(ZmodnZ(14))"))),
        pari("[[1, 1; 0, 1], [3, 0; 0, 1], [1, 0; 0, 3]] * Mod(1, 7)"),
        str(pari("[[1, 1; 0, 1], [3, 0; 0, 1], [1, 0; 0, 3]] * Mod(1, 7)")),
        "[\n    [1 1]\n    [0 1],\n\n    [3 0]\n    [0 1],\n\n    [1 0]\n    [0 3]\n]",
        "[[1,1,0,1],[3,0,0,1],[1,0,0,3]]",
        "[1,1,0,1], [3,0,0,1], [1,0,0,3]",
        "[1,1,0,1]\n[3,0,0,1]\n[1,0,0,3]\n",
        r"$\begin{bmatrix}1&1\\0&1\end{bmatrix}$, $\begin{bmatrix}3&0\\0&1\end{bmatrix}$, "
        r"$\begin{bmatrix}1&0\\0&3\end{bmatrix}$",
        MatrixGroup([matrix(GF(7), m) for m in BOREL]),
        Gamma0(7),
        libgap([[1, 1, 0, 1], [3, 0, 0, 1], [1, 0, 0, 3]]),
        [libgap([1, 1, 0, 1]), libgap([3, 0, 0, 1]), libgap([1, 0, 0, 3])],
    ],
    ids=range(17),
)
def test_lists_of_generators(form):
    assert FareySubgroup.from_congruence(7, form) == Gamma0(7)


def test_the_text_of_a_single_generator():
    for text in (
        "[1,1,0,1]",
        "[[1,1,0,1]]",
        "[1 1]\n[0 1]",
        r"\begin{bmatrix}1&1\\0&1\end{bmatrix}",
    ):
        assert FareySubgroup.from_congruence(7, text) == Gamma1(7)
    with pytest.raises(TypeError, match="empty"):
        FareySubgroup.from_congruence(7, " \n")


def test_matrix_groups():
    assert FareySubgroup(MatrixGroup([matrix(GF(7), m) for m in BOREL])) == Gamma0(7)
    assert FareySubgroup(MatrixGroup([matrix(Zmod(8), BOREL[0])])) == Gamma1(8)
    assert FareySubgroup(libgap.Group(libgap(BOREL) * libgap.eval("Z(7)^0"))) == Gamma0(7)
    assert FareySubgroup.from_congruence(101, GL(2, GF(101))) == SL2Z == FareySubgroup(SL(2, ZZ))
    assert FareySubgroup(GL(2, ZZ)) == SL2Z
    integral = MatrixGroup([g.matrix() for g in Gamma(3).gens()])
    assert ExtendedFareySymbol(integral).group() == Gamma(3)
    assert FareySubgroup.from_generators(integral) == Gamma(3)
    # Only the products of two reflections have determinant 1.
    mirrors = [[-1, 0, 0, 1], [-1, 1, 0, 1], [-1, 0, 3, 1]]
    assert FareySubgroup(MatrixGroup([matrix(2, m) for m in mirrors])) == Gamma1(3)
    with pytest.raises(TypeError, match="must be an integer"):
        FareySubgroup(GL(2, GF(4)))
    with pytest.raises(TypeError, match="2 by 2"):
        FareySubgroup(GL(3, GF(2)))
    with pytest.raises(TypeError, match="from_generators"):
        FareySubgroup([[1, 1, 0, 1]])


class Indexed:
    def __getitem__(self, place):
        raise AssertionError("this was listed")


def test_nothing_endless_is_listed(small_memory):
    lattice = ModularSymbols(11).cuspidal_submodule().integral_structure()
    for request in (
        lambda: frobenius_basis(lattice),
        lambda: frobenius_basis(CuspForms(11).gen(0)),
        lambda: FareySubgroup.from_generators(Indexed()),
        lambda: FareySubgroup.from_permutations(ZZ, ZZ),
        lambda: FareySubgroup.from_generators(matrix(ZZ, 2).parent()),
    ):
        with pytest.raises(TypeError, match="must be a list"):
            request()
    for request in (
        lambda: FareySubgroup.from_generators(repeat(ROWS)),
        lambda: FareySubgroup.from_permutations(range(10**12), count()),
        lambda: FareySubgroup.from_congruence(101, matrix(GF(101), 2).parent()),
    ):
        with pytest.raises(TooLargeError, match="a list of"):
            request()
    for endless in (count(), ZZ, [count(), count()]):
        assert endless not in ExtendedFareySymbol(SL2Z)
