from array import array
from collections.abc import Callable, Sequence

from .action import CosetAction

def boundary_cosets(action: CosetAction) -> tuple[array[int], array[int]]: ...
def unfold(
    action: CosetAction, guard: Callable[[int], None]
) -> tuple[Sequence[int], Sequence[int], array[int], array[int]]: ...
