"""The command ``sage-farey``."""

from .command import main

__all__ = ["main"]
