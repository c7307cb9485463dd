from array import array
from collections.abc import Iterator

from .action import CosetAction
from .packed import Packed

FACTORS_AT_ONCE: int

class Plan:
    action: CosetAction
    steps: array[int]
    involution: array[int]
    orders: array[int]
    keeps_first_arc: bool
    first_arcs: array[int]
    inner_cusps: dict[int, int]
    total_bits: float
    def __init__(self, action: CosetAction, steps: array[int]) -> None: ...
    def symplectic_cycles(self) -> Iterator[tuple[array[int], array[int]]]: ...

class Cursor:
    next_factor: int
    def __init__(self, plan: Plan) -> None: ...
    def advance_to(self, factor: int) -> int: ...
    def evaluate(self, first: int, count: int, results: Packed | None = None) -> Packed: ...
