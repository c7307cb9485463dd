"""Names for what Sage leaves untyped, so that a signature says what it takes."""

from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from typing_extensions import Self as Self
else:
    # Python 3.10 has no typing.Self.
    Self = Any

SageGroup: TypeAlias = Any
SageSymbol: TypeAlias = Any
SageParent: TypeAlias = Any
SageRing: TypeAlias = Any
SageModule: TypeAlias = Any
SageElement: TypeAlias = Any
GroupElement: TypeAlias = Any
AlgebraElement: TypeAlias = Any
SagePermutation: TypeAlias = Any
SageCusp: TypeAlias = Any
SageMatrix: TypeAlias = Any
SageVector: TypeAlias = Any
BallMatrix: TypeAlias = Any
RealBall: TypeAlias = Any
SageGraph: TypeAlias = Any
Polynomial: TypeAlias = Any
Graphics: TypeAlias = Any
PariObject: TypeAlias = Any
SparseArray: TypeAlias = Any
# A matrix of Sage or of NumPy.
AnyMatrix: TypeAlias = Any

# What users hand over, in any of the forms that ``reading`` takes. Only that package looks inside.
CuspLike: TypeAlias = object
MatrixLike: TypeAlias = object
ListLike: TypeAlias = object
PermutationLike: TypeAlias = object
GroupLike: TypeAlias = object
Unread: TypeAlias = Any
# Options that are passed on to Sage.
Option: TypeAlias = Any

# A compact array of C integers, as the kernel takes and gives.
IntArray: TypeAlias = "array[int]"
# The value of ``__reduce__``.
Reduction: TypeAlias = tuple[Callable[..., object], tuple[object, ...]]
