"""Read lists, without ever listing something endless."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import islice

from sage.categories.sets_cat import Sets
from sage.structure.element import Matrix, ModuleElement, Vector
from sage.structure.parent import Parent

from sage_farey.support.aliases import Unread
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief

from .foreign import is_gap, is_pari, plain
from .text import tidy

_BATCH = 4096


def read_list(value: object, what: str, bytes_each: int = 100) -> list[Unread]:
    """Read an ordered collection, whose items take about ``bytes_each`` if they must be made."""
    items = plain(value, what)
    if isinstance(value, str) and not tidy(value):
        raise TypeError(f"{what} must be a list, but the text is empty")
    if isinstance(items, list | tuple):
        return list(items)
    if isinstance(items, Parent):
        is_list = items in Sets().Finite()
        size = items.cardinality() if is_list else 0
    else:
        is_list = _may_be_list(items)
        size = _length(items) if is_list else 0
    if not is_list or (iterator := _iterator(items)) is None:
        raise TypeError(f"{what} must be a list, not {brief(value)}")
    check_size(size * bytes_each, f"a list of {what}")
    result: list[Unread] = []
    while batch := list(islice(iterator, _BATCH)):
        result += batch
        check_size(len(result) * bytes_each, f"a list of {what}, which may be endless,")
    return result


def _may_be_list(value: object) -> bool:
    """Rule out text, unordered collections, and what ``plain`` did not take for a list."""
    # Python lists anything with ``__getitem__``, such as the endless coefficients of a form.
    if not isinstance(value, Iterable | Sized):
        return False
    if isinstance(value, ModuleElement) and not isinstance(value, Vector | Matrix):
        return False
    is_foreign = is_gap(value) or is_pari(value)
    return not (is_foreign or isinstance(value, str | bytes | Mapping | set | frozenset))


def _iterator(items: Unread) -> Iterator[Unread] | None:
    try:
        return iter(items)
    except TypeError:
        return None


def _length(items: object) -> int:
    try:
        return len(items) if isinstance(items, Sized) else 0
    except (TypeError, OverflowError):
        return 0


def short_list(value: object, longest: int) -> list[Unread]:
    """Return the items of a value, or none if it is not a list or is too long."""
    if isinstance(value, Parent) or not _may_be_list(value):
        return []
    items = list(islice(_iterator(value) or (), longest + 1))
    return items if len(items) <= longest else []


def read_spread(values: Sequence[object], what: str) -> list[Unread]:
    """Read items that come as separate arguments, or together in one."""
    if len(values) != 1 or not isinstance(plain(values[0], what), Iterable | Vector):
        return list(values)
    return (
        sorted(values[0]) if isinstance(values[0], set | frozenset) else read_list(values[0], what)
    )
