from collections.abc import Callable

from .action import CosetAction

def reduced_cusps(
    action: CosetAction, guard: Callable[[int], None]
) -> list[tuple[int, int] | None]: ...
def cusps_by_denominators(
    action: CosetAction, denominators: list[int]
) -> list[tuple[int, int]]: ...
