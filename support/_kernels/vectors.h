/* Vectors of floating-point numbers, as wide as the registers of the build's processor.

   A compiler vectorises a simple loop by itself. It does not keep a sum or a maximum in vector
   registers across a loop, as that would reorder floating-point arithmetic. Such loops use these
   types, which have the operators +, -, * and /. Without GCC's or Clang's extensions, a vector is a
   single number. No function here checks bounds. */

#include "processor.h"

#if defined(__GNUC__)

#if defined(__AVX2__)
#include <immintrin.h>
#define WIDTH 4
#else
#define WIDTH 2
#endif
#define FLOAT_WIDTH (2 * WIDTH)
#define UNROLLED _Pragma("GCC unroll 32")
#define INLINED static inline __attribute__((always_inline))
#define ENTRY(vector, lane) (vector)[lane]

typedef double Vector __attribute__((vector_size(8 * WIDTH), aligned(8)));
typedef float FloatVector __attribute__((vector_size(8 * WIDTH), aligned(4)));
typedef long long VectorBits __attribute__((vector_size(8 * WIDTH)));

/* Return the greater entries, and that of `other` where either is NaN. */
static inline Vector greater(Vector one, Vector other) {
#if defined(__AVX2__)
    return _mm256_max_pd(one, other);
#else
    VectorBits is_greater = (VectorBits)(one > other);
    return (Vector)((is_greater & (VectorBits)one) | (~is_greater & (VectorBits)other));
#endif
}

/* Return the scores with their places, counted from `first`, in the low bits under the mask. */
static inline Vector tagged(Vector scores, long long first, long long mask) {
    VectorBits places;
    UNROLLED for (int lane = 0; lane < WIDTH; lane++) places[lane] = lane;
    return (Vector)(((VectorBits)scores & ~mask) | (places + first));
}

/* Return the reciprocals of positive numbers, within 6 %, in far less time than a division takes.
   The bits of a number are nearly a linear function of its logarithm. */
static inline Vector rough_reciprocal(Vector vector) {
    return (Vector)(0x7FDE620000000000 - (VectorBits)vector);
}

#else

#define WIDTH 1
#define FLOAT_WIDTH 1
#define UNROLLED
#define INLINED static __forceinline
#define ENTRY(vector, lane) (vector)

typedef double Vector;
typedef float FloatVector;

static inline Vector greater(Vector one, Vector other) { return one > other ? one : other; }

static inline Vector tagged(Vector scores, long long first, long long mask) {
    return with_bits((bits_of(scores) & ~mask) | first);
}

static inline Vector rough_reciprocal(Vector vector) { return 1 / vector; }

#endif

static inline Vector load(const double *entries) { return *(const Vector *)entries; }

static inline void store(double *entries, Vector vector) { *(Vector *)entries = vector; }

static inline Vector repeated(double number) {
    Vector vector;
    UNROLLED for (int lane = 0; lane < WIDTH; lane++) ENTRY(vector, lane) = number;
    return vector;
}

static inline double sum_of(Vector vector) {
    double sum = 0;
    UNROLLED for (int lane = 0; lane < WIDTH; lane++) sum += ENTRY(vector, lane);
    return sum;
}

static inline double greatest_of(Vector vector) {
    double greatest = ENTRY(vector, 0);
    UNROLLED for (int lane = 1; lane < WIDTH; lane++) {
        greatest = ENTRY(vector, lane) > greatest ? ENTRY(vector, lane) : greatest;
    }
    return greatest;
}

/* A weighted sum of arrays. Term t is weights[t] times the array that begins at offsets[t]. */
typedef struct {
    const long long *offsets;
    const double *weights;
    long long count;
} Terms;

#define MOST_PARTS 12 /* This many vectors of sums fit in the registers. */

INLINED void add_up_parts(double *result, const double *entries, Terms terms, const int parts) {
    Vector sums[MOST_PARTS];
    UNROLLED for (int part = 0; part < parts; part++) sums[part] = repeated(0);
    for (long long term = 0; term < terms.count; term++) {
        const double *own = entries + terms.offsets[term];
        UNROLLED for (int part = 0; part < parts; part++) {
            sums[part] += terms.weights[term] * load(own + part * WIDTH);
        }
    }
    UNROLLED for (int part = 0; part < parts; part++) store(result + part * WIDTH, sums[part]);
}

/* Write the first few vectors of a sum, whose offsets count from `entries`. The number of vectors
   must be even. Each number gets code of its own, in which the sums stay in registers. */
static void add_up_block(double *result, const double *entries, Terms terms, long long parts) {
    switch (parts) {
        case 2: add_up_parts(result, entries, terms, 2); break;
        case 4: add_up_parts(result, entries, terms, 4); break;
        case 6: add_up_parts(result, entries, terms, 6); break;
        case 8: add_up_parts(result, entries, terms, 8); break;
        case 10: add_up_parts(result, entries, terms, 10); break;
        default: add_up_parts(result, entries, terms, MOST_PARTS);
    }
}

/* Vectors in single precision, with conversions from and to arrays of doubles. */

static inline FloatVector load_floats(const float *entries) {
    return *(const FloatVector *)entries;
}

static inline void store_floats(float *entries, FloatVector vector) {
    *(FloatVector *)entries = vector;
}

static inline FloatVector load_narrowed(const double *entries) {
    FloatVector vector;
    UNROLLED for (int lane = 0; lane < FLOAT_WIDTH; lane++) {
        ENTRY(vector, lane) = (float)entries[lane];
    }
    return vector;
}

static inline void store_widened(double *entries, FloatVector vector) {
    UNROLLED for (int lane = 0; lane < FLOAT_WIDTH; lane++) entries[lane] = ENTRY(vector, lane);
}
