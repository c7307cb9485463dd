"""What is raised when a precision is too low."""


class PrecisionError(ArithmeticError):
    """A numerical result could not be found to the precision that was asked for."""

    # The name under which it stands in tracebacks and pickles.
    __module__ = "sage_farey.periods.balls"


class MoreBitsNeededError(ArithmeticError):
    """Balls are too wide to go on. The working precision then rises, so users never see this."""

    def __init__(self, reason: str, missing: int = 0) -> None:
        """``missing`` is the number of bits that are needed, if that is known."""
        super().__init__(reason)
        self.missing = missing
