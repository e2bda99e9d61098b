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

#if defined(__x86_64__)

#include <cpuid.h>

/* It asks the processor itself, since __builtin_cpu_supports always says no under Zig. */
static inline int processor_has_avx2(void) {
    const unsigned older = bit_AVX | bit_FMA | bit_OSXSAVE | bit_POPCNT;
    const unsigned newer = bit_AVX2 | bit_BMI | bit_BMI2;
    const unsigned vector_state = 6; /* The system must save these registers between tasks. */
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & older) != older) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & vector_state) != vector_state) return 0;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & newer) == newer;
}

#else

static inline int processor_has_avx2(void) { return 0; }

#endif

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

static inline int bits_of_float(float number) {
    int bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static inline float float_with_bits(int bits) {
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}
