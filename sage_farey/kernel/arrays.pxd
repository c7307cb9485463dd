# Arrays that Python owns, so that an interrupt leaks nothing.
from cpython.array cimport array


cdef extern from * nogil:
    """
    #ifdef __GNUC__
    #define farey_prefetch __builtin_prefetch
    #else
    #define farey_prefetch(address)
    #endif
    """
    # Asks for memory that will be read soon.
    void prefetch "farey_prefetch"(const void* address)


cdef inline object filled(str typecode, Py_ssize_t length, object value):
    return array(typecode, [value]) * length
