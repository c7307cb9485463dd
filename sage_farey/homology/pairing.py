"""The intersection pairing, on our classes and on Sage's modular symbols."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.modular.modsym.element import ModularSymbolsElement
from sage.modular.modsym.space import ModularSymbolsSpace
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import parent

from sage_farey.engine.topology.cosets.signs import projective_action
from sage_farey.engine.topology.cycles.lattices import gram_matrix
from sage_farey.modules.base import CoordinateModule
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import SageElement, SageMatrix, SageVector, Unread
from sage_farey.support.interrupts import interruptible
from sage_farey.support.messages import brief
from sage_farey.support.reading.lists import read_list

from .base import cycles_of
from .classes import HomologyClass
from .homology import Homology
from .modular_symbols import integral_basis, sage_space
from .of_quotients import QuotientHomology


def _coordinates(x: SageElement, homology: Homology) -> SageVector:
    """Return the coordinates of a class that may come in another basis."""
    cycles = cycles_of(homology)
    if isinstance(x, ModularSymbolsElement):
        return sage_space(x.parent()).coordinates(x, cycles)
    if x.parent().change_ring(ZZ) == homology.change_ring(ZZ):
        return x.vector()
    if projective_action(cycles_of(x.parent()).action) != projective_action(cycles.action):
        raise ValueError("the groups do not match: the classes lie on different modular curves")
    return sum(
        (n * homology.path(*ends).vector() for n, ends in x.paths()), homology.zero().vector()
    )


@interruptible
def intersection_matrix(classes: Unread) -> SageMatrix:
    """
    Return the Gram matrix of the intersection pairing.

    INPUT:

    - ``classes`` -- a list of arguments for :func:`intersection_pairing`; or a homology, a
      submodule, or a cuspidal space of modular symbols, which stand for their ``basis()``

    EXAMPLES::

        sage: from sage_farey import intersection_matrix
        sage: intersection_matrix(ModularSymbols(11).cuspidal_submodule())
        [ 0  1]
        [-1  0]
    """
    if isinstance(classes, ModularSymbolsSpace):
        sage_space(classes)
    if isinstance(classes, CoordinateModule | ModularSymbolsSpace):
        classes = classes.basis()
    classes = read_list(classes, "the classes")
    if classes and isinstance(quotient := parent(classes[0]), QuotientHomology):
        if not all(quotient._has_basis_of(parent(x)) for x in classes):
            raise ValueError("the classes lie on different curves")
        rows = matrix([x.vector() for x in classes])
        return gram_matrix(rows, rows)
    for x in classes:
        if not isinstance(x, HomologyClass | ModularSymbolsElement):
            raise TypeError(f"expected a homology class or a modular symbol, not {brief(x)}")
    if not classes:
        return matrix(ZZ, 0, 0)
    homology = next((x.parent() for x in classes if isinstance(x, HomologyClass)), None)
    if homology is not None:
        rows, genus = matrix([_coordinates(x, homology) for x in classes]), homology.genus()
        half = product(rows[:, :genus], rows[:, genus:].transpose())
        gram = half - half.transpose()
    else:
        space = sage_space(classes[0].parent())
        for x in classes:
            if (other := sage_space(x.parent())) is not space:
                other.require_group(space.action)
                raise ValueError(f"the modular symbols must lie in one space, {space.ambient}")
        rows = space.cuspidal_rows(classes)
        gram = product(product(rows, space.form), rows.transpose())
    is_integral = (
        gram.base_ring().is_exact()
        and not gram.base_ring().characteristic()
        and all(entry in ZZ for entry in gram.list())
    )
    return gram.change_ring(ZZ) if is_integral else gram


@interruptible
def intersection_pairing(x: SageElement, y: SageElement) -> SageElement:
    r"""
    Return the intersection number `x \cdot y` on a modular curve.

    The sign is that of the complex orientation, for which `a_i \cdot b_i = 1`.

    INPUT:

    - ``x``, ``y`` -- homology classes, or Sage's cuspidal modular symbols of weight 2 and sign 0,
      for the same group

    EXAMPLES::

        sage: from sage_farey import NormalizedFareySymbol, intersection_pairing
        sage: a1, b1 = NormalizedFareySymbol(Gamma0(11)).symplectic_basis()
        sage: intersection_pairing(a1, b1)
        1
        sage: M = ModularSymbols(37)
        sage: intersection_pairing(M.modular_symbol([-1/29, 0]), M.modular_symbol([-1/22, 0]))
        -1
    """
    return intersection_matrix([x, y])[0, 1]


@interruptible
def frobenius_basis(classes: Unread) -> tuple[list[SageElement], list[Integer]]:
    r"""
    Return a symplectic basis of a lattice of classes, and its polarization type.

    INPUT:

    - ``classes`` -- a cuspidal space of modular symbols, such as the factor of a newform, which
      stands for its integral classes; a homology or a submodule; or a basis of a lattice in one of
      those

    OUTPUT: a basis `a_1, \dots, a_n, b_1, \dots, b_n` and positive integers
    `d_1 \mid \dots \mid d_n` with `a_i \cdot b_i = d_i`; the other intersection numbers vanish

    EXAMPLES::

        sage: from sage_farey import frobenius_basis, intersection_matrix
        sage: factor = ModularSymbols(37).cuspidal_submodule().decomposition()[0]
        sage: basis, polarization = frobenius_basis(factor)
        sage: polarization, intersection_matrix(basis).list()
        ([2], [0, 2, -2, 0])
    """
    if isinstance(classes, ModularSymbolsSpace):
        sage_space(classes)
        classes = integral_basis(classes)
    classes = (
        classes.basis()
        if isinstance(classes, CoordinateModule)
        else read_list(classes, "the classes")
    )
    gram = intersection_matrix(classes)
    if gram.base_ring() is not ZZ:
        raise ValueError("the intersection numbers of these classes are not all integers")
    if not classes:
        return [], []
    change, polarization = _frobenius_form(gram)
    basis = [sum((n * x for n, x in zip(row, classes) if n), 0 * classes[0]) for row in change]
    return basis, polarization


def _frobenius_form(gram: SageMatrix) -> tuple[SageMatrix, list[Integer]]:
    if not gram.determinant():
        raise ValueError("the intersection pairing is degenerate on these classes")
    form, change = gram.symplectic_form()
    half = gram.nrows() // 2
    # Sage's diagonal need not be a chain of divisors.
    diagonal, left, right = form[:half, half:].smith_form()
    return (left * change[:half]).stack(right.transpose() * change[half:]), diagonal.diagonal()
