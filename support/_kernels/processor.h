/* The few things that kernels need from the processor, and that C has no standard name for. */

#pragma once

#include <string.h>

#if defined(_MSC_VER)

#include <intrin.h>
#include <windows.h>

static inline int processor_has_avx2(void) {
    return IsProcessorFeaturePresent(PF_AVX2_INSTRUCTIONS_AVAILABLE);
}

static inline int bit_count(unsigned long long word) {
    int count = 0;
    for (; word; word &= word - 1) count++;
    return count;
}

static inline int lowest_bit(unsigned long long word) {
    unsigned long place;
    _BitScanForward64(&place, word);
    return (int)place;
}

#define prefetch(address) PreFetchCacheLine(PF_TEMPORAL_LEVEL_1, address)

#else

static inline int processor_has_avx2(void) {
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
#else
    return 0;
#endif
}

#define bit_count(word) __builtin_popcountll(word)
#define lowest_bit(word) __builtin_ctzll(word)
#define prefetch(address) __builtin_prefetch(address)

#endif

static inline long long bits_of(double number) {
    long long bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static inline double with_bits(long long bits) {
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}
