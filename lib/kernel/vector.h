/* For the sources of kernels. The build defines ISA, a name, and LANES, the floats in a vector. */
#ifndef KERNEL_VECTOR_H
#define KERNEL_VECTOR_H

#include <stddef.h>
#include <string.h>

#include "graph/rows.h"
#include "kernel/maths.h"

#define JOIN(family, isa) family##_##isa
#define TABLE_FOR(family, isa) JOIN(family, isa)
#define TABLE(family) TABLE_FOR(family, ISA)

#if LANES == 1
typedef float vec;
#else
typedef float vec __attribute__((vector_size(LANES * sizeof(float))));
#endif

/* Defines the functions that move a type of vector from and to floats of any alignment. */
#define LOAD_AND_STORE(type, load, store)                        \
    INLINE type load(const float *from)                          \
    {                                                            \
        type v;                                                  \
        memcpy(&v, from, sizeof v);                              \
        return v;                                                \
    }                                                            \
    __attribute__((unused)) INLINE void store(float *to, type v) \
    {                                                            \
        memcpy(to, &v, sizeof v);                                \
    }

LOAD_AND_STORE(vec, load, store)

/* A vector of the listed lanes of a and b, where those of b count on from the last of a. */
#if defined(__clang__)
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(a, b, ...) \
    __builtin_shuffle(a, b, (int __attribute__((vector_size(sizeof(a))))){__VA_ARGS__})
#endif

#if LANES == 1
#define INDEPENDENT
#elif defined(__clang__)
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#pragma clang diagnostic ignored "-Wpass-failed" /* sanitizers stop the vectoriser */
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

/* A loop for the compiler to vectorise. No step may read what another writes. */
#define EACH(x, count) INDEPENDENT for (size_t x = 0; (x) < (count); (x)++)

/* A loop of a few steps, whose count is a constant once it is inlined. */
#define UNROLLED(i, count) _Pragma("GCC unroll 16") for (size_t i = 0; (i) < (count); (i)++)

/* A count in whole blocks, so that the loop needs no tail. */
INLINE size_t blocks(size_t count)
{
    return (count + PLANE_BLOCK - 1) & ~(size_t)(PLANE_BLOCK - 1);
}

/* Defines a kernel of one row from its formula in v and k. */
#define UNARY(name, formula)                                             \
    static void name(float *out, const float *in, float k, size_t count) \
    {                                                                    \
        (void)k;                                                         \
        EACH (x, blocks(count)) {                                        \
            const float v = in[x];                                       \
            out[x] = (formula);                                          \
        }                                                                \
    }

#endif
