# Steele, Lea and Flood's SplitMix64, so that a search goes the same way on every machine.
from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t value = (state[0] ^ state[0] >> 30) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ value >> 27) * 0x94D049BB133111EBULL
    return value ^ value >> 31


cdef inline int below(uint64_t* state, int bound) noexcept:
    return (<uint32_t>random_bits(state) * <uint64_t>bound) >> 32
