/*
 * Kernels are loops over plain pointers. Each family has one source file, compiled once for each
 * instruction set into a table of functions. Sums have a fixed order and are never contracted, so
 * all tables give the same bits.
 */
#ifndef KERNEL_DISPATCH_H
#define KERNEL_DISPATCH_H

#include <stddef.h>

#if defined(__x86_64__)
#define FOR_EACH_ISA(X, family) X(family, scalar) X(family, sse2) X(family, avx2) X(family, avx512)
#elif defined(__aarch64__)
#define FOR_EACH_ISA(X, family) X(family, scalar) X(family, neon)
#else
#define FOR_EACH_ISA(X, family) X(family, scalar)
#endif

/* Instruction sets are numbered as listed above. The best that the CPU has and PYR_SIMD allows: */
size_t isa_in_use(void);
const char *isa_name(size_t isa);

#define DECLARE_TABLE(family, isa) extern const struct family##_kernels family##_##isa;
#define LIST_TABLE(family, isa) &family##_##isa,

/* After `struct F_kernels`: defines F_kernels() for the table in use, and F_kernels_for(isa). */
#define KERNEL_FAMILY(family)                                                                      \
    FOR_EACH_ISA(DECLARE_TABLE, family)                                                            \
    static inline const struct family##_kernels *family##_kernels_for(size_t isa)                  \
    {                                                                                              \
        static const struct family##_kernels *const tables[] = {FOR_EACH_ISA(LIST_TABLE, family)}; \
        return tables[isa];                                                                        \
    }                                                                                              \
    static inline const struct family##_kernels *family##_kernels(void)                            \
    {                                                                                              \
        return family##_kernels_for(isa_in_use());                                                 \
    }

#endif
