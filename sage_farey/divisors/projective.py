"""The group PSL2(Z), in which the paper's subgroups lie."""

from __future__ import annotations

from sage.categories.groups import Groups
from sage.groups.group import Group
from sage.misc.latex import latex
from sage.structure.element import MultiplicativeGroupElement
from sage.structure.richcmp import richcmp
from sage.structure.unique_representation import UniqueRepresentation

from sage_farey.kernel.matrix import IDENTITY, Mat2, S
from sage_farey.support import to_sage
from sage_farey.support.aliases import MatrixLike, Reduction, SageMatrix, SageParent
from sage_farey.support.reading.matrices import read_element


class ProjectiveElement(MultiplicativeGroupElement):
    """A matrix of determinant 1, up to sign. ``list`` gives its entries."""

    def __init__(self, parent: SageParent, entries: Mat2) -> None:
        super().__init__(parent)
        self._entries = entries.with_standard_sign()

    def _repr_(self) -> str:
        return repr(self._entries)

    def _latex_(self) -> str:
        return latex(self.matrix())

    def _mul_(self, other: ProjectiveElement) -> ProjectiveElement:
        return type(self)(self.parent(), self._entries * other._entries)

    def __invert__(self) -> ProjectiveElement:
        return type(self)(self.parent(), self._entries.adjugate())

    def _richcmp_(self, other: ProjectiveElement, op: int) -> bool:
        own, theirs = self._entries, other._entries
        return richcmp((own != IDENTITY, *own), (theirs != IDENTITY, *theirs), op)

    def __hash__(self) -> int:
        return hash(self._entries)

    def __bool__(self) -> bool:
        return True

    def __reduce__(self) -> Reduction:
        return self.parent(), (list(map(int, self._entries)),)

    def matrix(self) -> SageMatrix:
        """Return one of the two matrices."""
        return to_sage.integer_matrix(self._entries)


class ProjectiveModularGroup(UniqueRepresentation, Group):
    """The group PSL2(Z), which Sage has only as SL2(Z)."""

    Element = ProjectiveElement

    def __init__(self) -> None:
        Group.__init__(self, category=Groups().Infinite())

    def _repr_(self) -> str:
        return "PSL(2,Z)"

    def _latex_(self) -> str:
        return r"\mathrm{PSL}_2(\mathbf{Z})"

    def _element_constructor_(self, matrix: MatrixLike) -> ProjectiveElement:
        return self.element_class(self, IDENTITY if matrix == 1 else read_element(matrix))

    def _an_element_(self) -> ProjectiveElement:
        return self.element_class(self, S)

    def one(self) -> ProjectiveElement:
        return self.element_class(self, IDENTITY)
