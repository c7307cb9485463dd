"""Names for types that this Python or Sage leaves without one."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import Self as Self
else:
    # Python 3.10 has no typing.Self.
    Self = Any
