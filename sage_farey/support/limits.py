"""The memory limit, and the sizes that are refused whatever that is."""

import resource
from collections.abc import Callable
from pathlib import Path

from sage_farey.kernel.action import MAX_INDEX

_limit = 4 * 2**30
# Requests below this are not worth a look at the address space.
_NEGLIGIBLE = 2**24


class TooLargeError(MemoryError):
    """
    A request was refused as too large: most often, its estimated size is above the memory limit.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: ExtendedFareySymbol(Gamma0(10^8))
        Traceback (most recent call last):
        ...
        TooLargeError: the cosets of a group of level 100000000 would take about 16.8 GiB,
        above the limit of 4 GiB; raise the limit with sage_farey.set_memory_limit(bytes)
    """

    # The name under which it stands in tracebacks and pickles.
    __module__ = "sage_farey.limits"


class IndexOverflowError(TooLargeError, OverflowError):
    """A level or an index is too large for the kernel, whatever the memory limit."""

    __module__ = TooLargeError.__module__


def replace_limit(size: int) -> int:
    """Set the memory limit, and return the previous one."""
    global _limit
    previous, _limit = _limit, size
    return previous


def check_range(number: int, what: str) -> None:
    """Refuse a level or an index that the kernel cannot hold."""
    if number > MAX_INDEX:
        raise IndexOverflowError(f"{what} must be at most 2^30 - 1, whatever the memory limit")


def check_search(bound: int, most: int, where: str) -> None:
    """Refuse a search for points that takes little memory, but would not end."""
    if bound > most:
        raise TooLargeError(
            f"a search up to the height {bound} would take days or more; on {where} the bound "
            f"must be at most {most}, whatever the memory limit"
        )


def fits(size: float) -> bool:
    """Return whether a size is within the limit."""
    return size <= _limit


def check_size(size: float, what: str) -> None:
    """Raise :class:`TooLargeError` unless about ``size`` more bytes may be used for ``what``."""
    if size > _limit:
        raise TooLargeError(
            f"{what} would take about {_in_units(size)}, above the limit of {_in_units(_limit)}; "
            "raise the limit with sage_farey.set_memory_limit(bytes)"
        )
    if size > _NEGLIGIBLE and size > (room := _room_in_address_space()):
        raise TooLargeError(
            f"{what} would take about {_in_units(size)}, but only {_in_units(room)} are left "
            "under the memory cap of this process; raise the cap with ulimit -v"
        )


def size_guard(bytes_each: int, what: str) -> Callable[[int], None]:
    """Return a function that checks the size of a number of items."""
    return lambda count: check_size(count * bytes_each, what)


def _room_in_address_space() -> float:
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    if cap == resource.RLIM_INFINITY:
        return float("inf")
    status = Path("/proc/self/statm")
    pages = int(status.read_text().split()[0]) if status.exists() else 0
    return max(0, cap - pages * resource.getpagesize())


def _in_units(size: float) -> str:
    if size >= 2**60:
        return f"2^{int(size).bit_length()} bytes"
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB"):
        if size < 1000 or unit == "PiB":
            break
        size /= 1024
    return f"{float(size):.3g} {unit}"
