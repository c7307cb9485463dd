"""Read matrices of size 2, and lists and groups of them."""

from __future__ import annotations

import math
import numbers
from typing import cast

from gmpy2 import mpz
from sage.categories.groups import Groups
from sage.modular.arithgroup.arithgroup_element import ArithmeticSubgroupElement
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract, Mod
from sage.rings.rational import Rational
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import Unread
from sage_farey.support.messages import brief

from .foreign import is_gap, plain, unwrapped
from .lists import read_list, short_list
from .programs import split_program
from .scalars import fraction_parts, read_integer, read_positive

# The entries of a matrix, as least residues.
Residues = tuple[int, ...]

_MATRIX_BYTES = 2000


def matrix_entries(value: Unread) -> list[Unread] | None:
    """Return the four entries of any form of matrix, or ``None`` if the value is not one."""
    if hasattr(type(value), "matrix") and not (isinstance(value, Matrix) or is_gap(value)):
        value = value.matrix()
    if isinstance(value, Matrix):
        return value.list() if value.dimensions() == (2, 2) else None
    entries = short_list(plain(value, "a matrix"), 4)
    if len(entries) == 2:
        upper, lower = (short_list(plain(row, "a row of a matrix"), 2) for row in entries)
        entries = upper + lower
    return (
        [plain(entry, "an entry of a matrix") for entry in entries] if len(entries) == 4 else None
    )


def _read_entries(value: object) -> list[Unread]:
    entries = matrix_entries(value)
    if entries is None:
        raise TypeError(f"expected a 2 by 2 matrix, such as [1, 1, 0, 1], not {brief(value)}")
    return entries


def read_matrix(value: object, modulus: int = 0) -> Mat2:
    """Read a 2 by 2 integer matrix.

    Its entries may be residues if they determine residues modulo ``modulus``.
    """
    if isinstance(value, ArithmeticSubgroupElement):
        return Mat2(*map(mpz, value))
    entries = _read_entries(value)
    for entry in entries:
        if isinstance(entry, IntegerMod_abstract) and (not modulus or entry.modulus() % modulus):
            wanted = f"modulo {modulus}" if modulus else "over the integers"
            raise TypeError(f"expected a matrix {wanted}, not one modulo {entry.modulus()}")
    return Mat2(*(mpz(read_integer(entry, "each entry of a matrix")) for entry in entries))


def read_invertible(value: object) -> Mat2:
    """Read an invertible rational matrix, and return a primitive integral multiple of it."""
    entries = _read_entries(value)
    if not all(isinstance(entry, Rational | numbers.Rational) for entry in entries):
        raise TypeError(f"the entries of the matrix {brief(value)} must be exact rational numbers")
    fractions = list(map(fraction_parts, entries))
    denominator = math.lcm(*(q for _, q in fractions))
    matrix = Mat2(*(p * denominator // q for p, q in fractions))
    if not matrix.determinant():
        raise ValueError(f"the matrix {brief(matrix)} is not invertible")
    return cast(Mat2, matrix.divided_by(math.gcd(*matrix)))


def read_element(value: object) -> Mat2:
    """Read an element of SL2(Z)."""
    matrix = read_matrix(value)
    if not isinstance(value, ArithmeticSubgroupElement) and matrix.determinant() != 1:
        raise ValueError(
            f"the matrix {brief(matrix)} has determinant {brief(int(matrix.determinant()))}, not 1"
        )
    return matrix


def group_generators(value: Unread) -> list[Unread] | None:
    """Return the generators of a matrix group of Sage or libgap, or ``None`` for anything else."""
    if is_gap(value):
        return [*value.GeneratorsOfGroup(), value.One()] if value.IsMatrixGroup() else None
    if isinstance(value, ArithmeticSubgroup):
        return list(value.gens())
    if isinstance(value, Parent) and value in Groups() and hasattr(value, "matrix_space"):
        try:
            return [*value.gens(), value.one()]
        except (AttributeError, NotImplementedError):  # as for SL(2, QQ)
            return None
    return None


def modulus_of(matrix: object) -> int:
    """Return the modulus of the entries of a matrix, which is 0 for integers."""
    residues = (entry for entry in _read_entries(matrix) if isinstance(entry, IntegerMod_abstract))
    return math.gcd(*(entry.modulus() for entry in residues))


def _is_row(item: object) -> bool:
    return isinstance(item, list) and len(item) == 2 and not isinstance(item[0], list | tuple)


def _matrices_in_text(text: str, what: str) -> list[Unread]:
    level, text = split_program(text)
    items = read_list(text, what, _MATRIX_BYTES)
    # Magma prints matrices one below another, with nothing between them.
    lines = sum("[" in line for line in text.splitlines())
    if len(items) % 2 == 0 and all(map(_is_row, items)) and lines in (1, len(items)):
        items = list(zip(items[::2], items[1::2]))
    # Nothing tells the text of one matrix from that of a list with one matrix in it.
    elif matrix_entries(items) and not any(map(matrix_entries, items)):
        items = [items]
    if not level:
        return items
    matrices = [read_matrix(item, level) for item in items or [(1, 0, 0, 1)]]
    return [[Mod(int(entry), level) for entry in matrix] for matrix in matrices]


def read_matrices(value: object, what: str) -> list[Unread]:
    """Read a list whose items are to be matrices; a matrix group stands for its generators."""
    if (generators := group_generators(value)) is not None:
        return generators
    is_text = isinstance(value := unwrapped(value), str)
    items = _matrices_in_text(value, what) if is_text else read_list(value, what, _MATRIX_BYTES)
    if isinstance(value, Matrix) or any(isinstance(item, numbers.Number) for item in items):
        raise TypeError(f"{what} must be a list of matrices, such as [[1, 1, 0, 1], [0, -1, 1, 0]]")
    return items


def read_residue_matrices(level: object, generators: object) -> tuple[int, list[Residues]]:
    """Read a level, and matrices that are invertible modulo it."""
    modulus = read_positive(level, "the level")
    residues = []
    for generator in read_matrices(generators, "the generators"):
        matrix = read_matrix(generator, modulus)
        if math.gcd(matrix.determinant(), modulus) != 1:
            raise ValueError(
                f"the matrix {brief(matrix)} is not invertible modulo {modulus}: "
                f"its determinant {matrix.determinant() % modulus} is not a unit"
            )
        residues.append(tuple(int(entry % modulus) for entry in matrix))
    return modulus, residues


def read_residue_group(value: object) -> tuple[int, list[Residues]]:
    """Read generators that carry their own level: residues, a group of them, or a program."""
    is_list = isinstance(unwrapped(value), str | list | tuple)
    if isinstance(value, ArithmeticSubgroup) or not (is_list or group_generators(value)):
        raise TypeError(
            "expected a level and generators, or generators that carry their level; a curve also "
            f"takes a name such as 'Xns+(13)', or a subgroup of SL2(Z); but not {brief(value)}"
        )
    generators = read_matrices(value, "the generators")
    levels = set(map(modulus_of, generators)) - {0}
    if len(levels) > 1:
        raise ValueError(f"the generators have several moduli, {sorted(levels)}: give the level")
    if not levels:
        raise TypeError("these generators do not say their level: give a level and generators")
    return read_residue_matrices(levels.pop(), generators)
