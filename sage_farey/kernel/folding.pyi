from collections.abc import Callable, Iterable

from .action import CosetAction
from .matrix import Mat2

def folded_action(matrices: Iterable[Mat2], guard: Callable[[int], None]) -> CosetAction | None: ...
