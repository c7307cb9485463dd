"""Intersection numbers of closed paths with the edges of the Farey tessellation."""
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t

from sage_farey.kernel.action cimport CosetAction


def fill_crossings(CosetAction action not None, list paths not None, int[:, ::1] table not None):
    """Fill a table of zeros with how often each path (a column) crosses each edge (a row).

    A path is pushed off the cusps, and then runs along horocycles. What it carries there, in the
    corner after an edge, is its outflow along all edges of that cusp so far.
    """
    cdef Py_ssize_t column, columns = len(paths)
    cdef int place, x
    cdef int* own
    cdef int* other
    if table.shape[0] != action.index or table.shape[1] != columns:
        raise ValueError("the table needs a row for each edge and a column for each path")
    if not columns:
        return
    _add_outflows(action, paths, table, 1)
    for place in range(1, action.index):
        sig_check()
        own, other = &table[action.around[place] >> 1, 0], &table[action.around[place - 1] >> 1, 0]
        for column in range(columns):
            own[column] += other[column]
    for x in range(action.index):
        sig_check()
        if x <= action.s[x]:
            own, other = &table[x, 0], &table[action.s[x], 0]
            for column in range(columns):
                own[column] -= other[column]
                other[column] = -own[column]
    _add_outflows(action, paths, table, -1)


cdef int _add_outflows(CosetAction action, list paths, int[:, ::1] table, int sign) except -1:
    cdef const int[::1] edges
    cdef Py_ssize_t column, i
    for column, edges in enumerate(paths):
        sig_check()
        if edges.shape[0] >= 2**28:
            raise OverflowError("a path must have fewer than 2^28 edges")
        for i in range(edges.shape[0]):
            if not 0 <= edges[i] < action.index:
                raise IndexError("no such edge")
            table[edges[i], column] += sign
            table[action.s[edges[i]], column] -= sign
    return 0


def add_rows(const int[:, ::1] table not None, const int[::1] edges not None,
             int64_t[::1] total not None):
    """Add to ``total`` the row of each edge."""
    cdef Py_ssize_t i, column, columns = table.shape[1]
    cdef const int* row
    if total.shape[0] != columns:
        raise ValueError("the total needs an entry for each column")
    for i in range(edges.shape[0] if columns else 0):
        sig_check()
        if not 0 <= edges[i] < table.shape[0]:
            raise IndexError("no such edge")
        row = &table[edges[i], 0]
        for column in range(columns):
            total[column] += row[column]


def add_counted_rows(const int[:, ::1] table not None, const int[::1] edges not None,
                     const int64_t[:, ::1] counts not None, int64_t[:, ::1] totals not None):
    """Add to each total the rows of the edges, as often as its row of ``counts`` says."""
    cdef Py_ssize_t path, i, column, columns = table.shape[1]
    cdef const int* row
    cdef int64_t* total
    cdef int64_t count
    if (totals.shape[1] != columns or counts.shape[0] != totals.shape[0]
            or counts.shape[1] != edges.shape[0]):
        raise ValueError("there must be a count for each edge, and a total for each path")
    for path in range(counts.shape[0] if columns else 0):
        for i in range(edges.shape[0]):
            if count := counts[path, i]:
                sig_check()
                if not 0 <= edges[i] < table.shape[0]:
                    raise IndexError("no such edge")
                row, total = &table[edges[i], 0], &totals[path, 0]
                if count == 1:
                    for column in range(columns):
                        total[column] += row[column]
                else:
                    for column in range(columns):
                        total[column] += count * row[column]
