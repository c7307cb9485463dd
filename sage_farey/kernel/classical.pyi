from .action import CosetAction
from .residues import ProjectiveLine

def gamma0_action(line: ProjectiveLine) -> CosetAction: ...
def triangular_action(
    line: ProjectiveLine, subgroup: list[int], principal: bool
) -> CosetAction: ...
