from array import array
from collections.abc import Callable

from .matrix import Mat2

class Reducer:
    def __init__(
        self,
        points: list[tuple[int, int]],
        partner: array[int],
        orders: array[int],
        crossings: list[Mat2],
    ) -> None: ...
    def turns(self, vertex: int, count: int) -> Mat2: ...
    def walk_to_point(self, point: tuple[int, int]) -> tuple[list[int | tuple[int, int]], int]: ...
    def walk_to_matrix(self, matrix: Mat2) -> tuple[list[int | tuple[int, int]], int]: ...

def spell(
    reducer: Reducer,
    moves: list[int | tuple[int, int]],
    letters: array[int],
    guard: Callable[[int], None],
) -> list[tuple[int, int]]: ...
def letters_of(word: list[tuple[int, int]], guard: Callable[[int], None]) -> tuple[int, ...]: ...
