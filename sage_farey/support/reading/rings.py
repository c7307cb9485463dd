"""Read a ring of scalars, which may have come in a pickle from another version of Sage.

Sage keeps such a number field, finite field or p-adic ring apart from the one that it would make
itself, and nothing over the first is equal to anything over the second.
"""

from __future__ import annotations

from contextlib import suppress

from sage.categories.rings import Rings
from sage.rings.abc import IntegerModRing, pAdicField, pAdicRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.number_field.number_field_base import NumberField
from sage.structure.factory import generic_factory_unpickle

from sage_farey.support.aliases import SageModule, SageRing, Unread
from sage_farey.support.messages import brief


def _version_of(ring: SageRing) -> object:
    """Return the version of the Sage whose factory made a ring, or ``None`` if none did."""
    if not isinstance(ring, NumberField | FiniteField | IntegerModRing | pAdicRing | pAdicField):
        return None
    function, arguments, *_ = ring.__reduce_ex__(2)
    return arguments[1] if function is generic_factory_unpickle else None


_OWN_VERSION = _version_of(Zmod(2))


def _renewed(ring: SageRing) -> SageRing:
    """Return the same ring as this Sage makes it, with a coercion from the old one."""
    is_foreign, base = _version_of(ring) not in (None, _OWN_VERSION), ring.base_ring()
    if not (is_foreign or (base is not ring and _renewed(base) is not base)):
        return ring
    functor, below = ring.construction()
    fresh = functor(_renewed(below))
    if is_foreign:
        # Sage refuses if it has been asked about this pair already.
        with suppress(AssertionError, TypeError, ValueError):
            ring.hom([fresh.gen()], fresh, check=False).register_as_coercion()
    return fresh if fresh.has_coerce_map_from(ring) else ring


def read_ring(value: Unread, what: str = "expected a ring") -> SageRing:
    if value not in Rings():
        raise TypeError(f"{what}, not {brief(value)}")
    return _renewed(value)


def read_distributions(module: SageModule) -> SageModule:
    """Return one of the modules of Pollack and Stevens as this Sage makes it."""
    function, arguments, *_ = module.__reduce_ex__(2)
    if function is not generic_factory_unpickle or arguments[1] == _OWN_VERSION:
        return module
    factory, _, key, _ = arguments
    return factory(*(_renewed(part) if part is module.base_ring() else part for part in key))
