from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

def call(
    function: Callable[..., _Result], arguments: tuple[object, ...], options: dict[str, object]
) -> _Result: ...
def seconds_in_call() -> float: ...
