/* Vectors of floating-point numbers, as wide as the registers of the build's processor.

   A compiler vectorises a simple loop by itself. It does not keep a sum or a maximum in vector
   registers across a loop, as that would reorder floating-point arithmetic. Such loops use these
   types, which have the operators +, -, * and /. Without GCC's or Clang's extensions, a vector is a
   single number. No function here checks bounds. */

#include "processor.h"

#define LANES 32 /* The number of entries in a block. */

#if defined(__GNUC__)

#if defined(__AVX2__)
#include <immintrin.h>
#define WIDTH 4
#else
#define WIDTH 2
#endif
#define FLOAT_WIDTH (2 * WIDTH)
#define UNROLLED _Pragma("GCC unroll 32")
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

#else

#define WIDTH 1
#define FLOAT_WIDTH 1
#define UNROLLED
#define ENTRY(vector, lane) (vector)

typedef double Vector;
typedef float FloatVector;

static inline Vector greater(Vector one, Vector other) { return one > other ? one : other; }

static inline Vector tagged(Vector scores, long long first, long long mask) {
    return with_bits((bits_of(scores) & ~mask) | first);
}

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

/* A block of sums, which stays in registers. */
typedef struct {
    Vector parts[LANES / WIDTH];
} Block;

static inline void clear_block(Block *block) {
    UNROLLED for (int part = 0; part < LANES / WIDTH; part++) block->parts[part] = repeated(0);
}

static inline void add_to_block(Block *block, double weight, const double *entries) {
    UNROLLED for (int part = 0; part < LANES / WIDTH; part++) {
        block->parts[part] += weight * load(entries + part * WIDTH);
    }
}

static inline void store_block(double *entries, const Block *block) {
    UNROLLED for (int part = 0; part < LANES / WIDTH; part++) {
        store(entries + part * WIDTH, block->parts[part]);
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
