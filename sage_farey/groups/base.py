"""What the parts of a subgroup share: its coset action, under Sage's class."""

from __future__ import annotations

from contextlib import suppress

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.rings.integer import Integer

from sage_farey.engine.curves.surface import HasSurface, surface_of
from sage_farey.engine.topology.cosets.groups import coset_action
from sage_farey.engine.topology.cosets.membership import DEFAULT_MAX_INDEX
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.support import to_sage
from sage_farey.support.aliases import GroupLike, SageElement, Self
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.reading.matrices import read_element
from sage_farey.support.refusals import refusal


@interruptible_methods
class SubgroupBase(HasSurface, ArithmeticSubgroup):
    """Each part of ``FareySubgroup`` builds on this class, and on no other part."""

    def __init__(self, group: GroupLike, max_index: int = DEFAULT_MAX_INDEX) -> None:
        self._action = group if isinstance(group, CosetAction) else coset_action(group, max_index)
        self._surface = surface_of(group, self._action)
        super().__init__()

    def _coset_action(self) -> CosetAction:
        return self._action

    def _contains_sl2(self, a: SageElement, b: SageElement, c: SageElement, d: SageElement) -> bool:
        return self._action.contains(Mat2(int(a), int(b), int(c), int(d)))

    def __contains__(self, x: object) -> bool:
        try:
            return self._action.contains(read_element(x))
        except (TypeError, ValueError):
            # Sage also takes 1 and -1, and whole numbers that are floats.
            return not isinstance(x, str) and super().__contains__(x)

    def _element_constructor_(self, x: SageElement, check: bool = True) -> SageElement:
        with suppress(TypeError, ValueError):
            x = to_sage.element(read_element(x))
        return super()._element_constructor_(x, check)

    quotient = refusal("a quotient needs relations: use presentation() or perm_group()")
    variable_names = refusal("the generators are matrices; presentation() has names", ValueError)
    gens_dict_recursive = refusal("the generators are matrices; presentation() has names")

    def objgen(self) -> tuple[Self, SageElement]:
        """
        Return this group and its first generator.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: list(FareySubgroup(Gamma0(11)).objgen()[1])
            [1, 1, 0, 1]
        """
        return self, self.gen(0)

    def is_even(self) -> bool:
        """
        Return whether the group contains `-1`.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(4)).is_even()
            False
        """
        return not self._action.odd

    def index(self) -> Integer:
        r"""
        Return the index in `\mathrm{SL}_2(\ZZ)`.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma1(4))
            sage: G.index(), G.projective_index(), G.is_even()
            (12, 6, False)
        """
        return Integer(self._action.index << self._action.odd)

    @classmethod
    def _of(cls, group: GroupLike) -> Self:
        """Return a group of the class that has all the parts; a user's subclass may need more."""
        raise NotImplementedError
