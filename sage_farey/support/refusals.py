"""Methods that a class inherits from Sage, and that cannot work for it."""

from collections.abc import Callable
from typing import NoReturn


def refusal(reason: str, kind: type[Exception] = NotImplementedError) -> Callable[..., NoReturn]:
    """Return a method that says why it is not there."""

    def refuse(self: object, *arguments: object, **options: object) -> NoReturn:
        raise kind(reason)

    refuse.__doc__ = f"Refuse: {reason}.\n\n:meta private:"
    return refuse
