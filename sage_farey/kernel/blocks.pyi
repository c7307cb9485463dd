from collections.abc import Callable

from .action import CosetAction

def coarser_actions(action: CosetAction, report: Callable[[int], None]) -> list[CosetAction]: ...
