from collections.abc import Callable

from .action import CosetAction
from .residues import ProjectiveLine

def preimage_action(
    line: ProjectiveLine, generators: list[tuple[int, ...]], guard: Callable[[int], None]
) -> CosetAction: ...
