"""The command ``sage-farey``.

It takes a group or a table of them, and prints text or JSON. Start at ``command``.
"""

from .command import main

__all__ = ["main"]
