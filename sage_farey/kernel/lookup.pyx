"""Lists of objects by number, several times faster than NumPy makes them."""
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF


def looked_up(list table not None, const int[::1] numbers not None):
    """Return the item of each number; a negative one counts from the end."""
    cdef Py_ssize_t i, place, size = len(table)
    for i in range(numbers.shape[0]):
        if not -size <= numbers[i] < size:
            raise IndexError("no such item")
    cdef list items = PyList_New(numbers.shape[0])
    for i in range(numbers.shape[0]):
        place = numbers[i]
        item = table[place + size * (place < 0)]
        Py_INCREF(item)
        PyList_SET_ITEM(items, i, item)
    return items
