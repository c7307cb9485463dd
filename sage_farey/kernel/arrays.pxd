# Arrays that Python owns, so that an interrupt leaks nothing.
from cpython.array cimport array


cdef inline object filled(str typecode, Py_ssize_t length, object value):
    return array(typecode, [value]) * length
