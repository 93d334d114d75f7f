/*
 * Compares every variant of a kernel with the scalar one.
 *
 * A test is a function that takes its buffers from a `struct trial`, and calls the kernel of
 * trial->isa. The harness runs it once for each instruction set that the CPU has. Each run gets new
 * buffers: inputs with the same random values, and results filled with a byte that differs from
 * the scalar reference's. So a byte that a kernel leaves unwritten never compares equal.
 *
 *     static void scale(struct trial *t)
 *     {
 *         point_kernels_for(t->isa)->scale(result_row(t), input_row(t, 0, 1), 2, t->size);
 *     }
 *     ...
 *     compare_at_all_sizes("scale", scale, NULL);
 *     return verdict();
 *
 * Any tests/kernel/NAMEkernels.c is linked with the kernels alone, and run by the tests and by CI.
 */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <stdbool.h>
#include <string.h>

#include "../support/check.h"
#include "core/util.h"
#include "graph/rows.h"
#include "kernel/dispatch.h"

enum { MOST_BUFFERS = 64, GUARD_BYTES = 64, INPUT_MARGIN = 2 * PLANE_BLOCK };

struct trial_buffer {
    uint8_t *bytes;
    size_t compared, size; /* a guard follows `size` */
};

struct trial {
    const char *name;
    size_t isa, size;
    const void *detail; /* the test's own */

    uint8_t fill;
    size_t count;
    struct trial_buffer buffer[MOST_BUFFERS];
};

typedef void kernel_test(struct trial *);

/* For a test's own checks, such as one against the maths. */
#define EXPECT(trial, condition, what)                                                             \
    CHECK(condition, "%s, %s, size %zu: %s", (trial)->name, isa_name((trial)->isa), (trial)->size, \
          what)

/* A buffer whose first `compared` bytes must be written. The next `spare` may be, and no more. */
static inline void *result(struct trial *t, size_t compared, size_t spare)
{
    const size_t size = compared + spare;
    uint8_t *bytes = aligned_alloc(GUARD_BYTES, round_up(size + GUARD_BYTES, GUARD_BYTES));
    if (t->count == MOST_BUFFERS || !bytes)
        abort();
    t->buffer[t->count++] = (struct trial_buffer){bytes, compared, size};
    return memset(bytes, t->fill, size + GUARD_BYTES);
}

/* A buffer that is not compared. */
static inline void *scratch(struct trial *t, size_t size)
{
    return result(t, 0, size);
}

/* For kernels that round their count up to a multiple of PLANE_BLOCK. */
static inline size_t rounded_size(const struct trial *t)
{
    return round_up(t->size, PLANE_BLOCK);
}

/* t->size floats, with room to round the count up. */
static inline float *result_row(struct trial *t)
{
    return result(t, t->size * sizeof(float), (rounded_size(t) - t->size) * sizeof(float));
}

/* Random floats from low to high. One in 16 is zero, if that is in the range. */
static inline float *input_floats(struct trial *t, size_t count, float low, float high)
{
    float *values = scratch(t, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        const bool zero = !random_below(16) && low <= 0 && high >= 0;
        values[i] = zero ? 0 : low + (high - low) * random_unit();
    }
    return values;
}

/* t->size such floats, with INPUT_MARGIN more on each side. The row is not aligned. */
static inline float *input_row(struct trial *t, float low, float high)
{
    return input_floats(t, t->size + 2 * (size_t)INPUT_MARGIN + 1, low, high) + INPUT_MARGIN + 1;
}

static inline void run_trial(struct trial *t, kernel_test *test)
{
    random_state = t->size + 1;
    test(t);
    for (const struct trial_buffer *b = t->buffer; b < t->buffer + t->count; b++) {
        bool intact = true;
        for (size_t i = 0; i < GUARD_BYTES; i++)
            intact = intact && b->bytes[b->size + i] == t->fill;
        EXPECT(t, intact, "writes past its buffer");
    }
}

static inline void free_trial(struct trial *t)
{
    while (t->count)
        free(t->buffer[--t->count].bytes);
}

/* The scalar kernel is also compared with itself, which shows any result that it leaves out. */
static inline void compare_with_scalar(const char *name, kernel_test *test, size_t size,
                                       const void *detail)
{
    struct trial scalar = {.name = name, .size = size, .detail = detail, .fill = 0xff};
    run_trial(&scalar, test);
    for (size_t isa = 0; isa <= isa_in_use(); isa++) {
        struct trial t = {.name = name, .isa = isa, .size = size, .detail = detail, .fill = 0x5a};
        run_trial(&t, test);
        bool same = t.count == scalar.count;
        for (size_t i = 0; same && i < t.count; i++)
            same = t.buffer[i].compared == scalar.buffer[i].compared &&
                   !memcmp(t.buffer[i].bytes, scalar.buffer[i].bytes, t.buffer[i].compared);
        EXPECT(&t, same, "differs from scalar, or leaves a result unwritten");
        free_trial(&t);
    }
    free_trial(&scalar);
}

/* At sizes on each side of the vectors' widths, up to 250. */
static inline void compare_at_all_sizes(const char *name, kernel_test *test, const void *detail)
{
    static const size_t sizes[] = {1,  2,  3,  5,  7,  8,  9,  10,  11,  15,  16,
                                   17, 31, 32, 33, 47, 63, 65, 127, 128, 129, 250};
    for (size_t i = 0; i < COUNT(sizes); i++)
        compare_with_scalar(name, test, sizes[i], detail);
}

#endif
