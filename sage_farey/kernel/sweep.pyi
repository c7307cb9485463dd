from collections.abc import Callable

from .action import CosetAction
from .plan import Plan

def sweep(action: CosetAction, report: Callable[[int], None]) -> Plan: ...
