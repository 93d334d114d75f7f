/* What the C tests share: a check that counts failures, and seeded random numbers. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static int checks, failures;

#define CHECK(condition, ...)                                      \
    do {                                                           \
        checks++;                                                  \
        if (!(condition) && failures++ < 20) {                     \
            printf("%s:%d: %s: ", __FILE__, __LINE__, #condition); \
            printf(__VA_ARGS__);                                   \
            putchar('\n');                                         \
        }                                                          \
    } while (0)

static inline int verdict(void)
{
    printf("%d checks, %d failed\n", checks, failures);
    return failures || !checks;
}

static inline void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static uint64_t random_state = 1;

/* In 0..n-1. */
static inline size_t random_below(size_t n)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(random_state >> 33) % n;
}

/* In 0..1. */
static inline float random_unit(void)
{
    return (float)random_below(1 << 24) / (1 << 24);
}

#endif
