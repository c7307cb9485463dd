"""A few functions of the GMP that gmpy2 has loaded, so that a loop needs no Python objects.

They are looked up and not linked, since each kind of Sage brings its own copy of the library.
"""
from cpython.object cimport PyObject
from libc.stdint cimport uintptr_t
from libc.string cimport memcpy
from posix.dlfcn cimport RTLD_LAZY, dlopen, dlsym

import os
from importlib import import_module

from gmpy2 import mpz, xmpz

cdef bytes path = os.fsencode(import_module("gmpy2.gmpy2").__file__)
cdef void* library = dlopen(path, RTLD_LAZY)


cdef void* look_up(bytes name) except NULL:
    cdef void* function = dlsym(library, b"__gmpz_" + name) if library else NULL
    if function == NULL:
        raise ImportError(f"this build of gmpy2 hides GMP's function mpz_{name.decode()}")
    return function


mpz_init, mpz_clear = <Unary>look_up(b"init"), <Unary>look_up(b"clear")
mpz_add, mpz_mul = <Binary>look_up(b"add"), <Binary>look_up(b"mul")
mpz_addmul, mpz_import = <Binary>look_up(b"addmul"), <Import>look_up(b"import")
mpz_set, mpz_set_si = <Copy>look_up(b"set"), <SetWord>look_up(b"set_si")
mpz_cmp_si = <CompareWord>look_up(b"cmp_si")

ctypedef long (*GetWord)(const Mpz*) noexcept
cdef GetWord mpz_get_si = <GetWord>look_up(b"get_si")

LIMB_BYTES = xmpz.limb_size
cdef object carrier = xmpz()
cdef object make_room = carrier.limbs_write, finish = carrier.limbs_finish


cdef object to_python(Mpz number):
    """Return a copy: an ``int`` if it fits in a word, and else an ``mpz``."""
    cdef int length = max(number.size, -number.size)
    if length < 2 and mpz_cmp_si(&number, mpz_get_si(&number)) == 0:
        return mpz_get_si(&number)
    memcpy(<void*><uintptr_t>make_room(length), number.limbs, length * LIMB_BYTES)
    finish(number.size)
    return mpz(carrier)


cdef inline Mpz* inside(number) noexcept:
    """In gmpy2's C interface, an ``mpz`` holds GMP's integer right after Python's header."""
    return <Mpz*>(<char*><PyObject*>number + sizeof(PyObject))


cdef object new_carrier():
    """Return an ``mpz`` that nothing else holds."""
    return mpz(1) << 100


cdef object sample = new_carrier()
cdef bint is_as_expected = inside(sample).size == 100 // (8 * LIMB_BYTES) + 1


cdef object lent(Mpz number, own):
    """Return a number in a carrier, which the next call changes."""
    if not is_as_expected:
        return to_python(number)
    mpz_set(inside(own), &number)
    return own
