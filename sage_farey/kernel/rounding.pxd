cdef inline double nearest(double value) noexcept:
    """Round a float below ``2^51`` to a whole number, in a way that compilers vectorize."""
    cdef double rounder = 1.5 * 2.0**52
    return (value + rounder) - rounder
