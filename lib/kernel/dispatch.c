/* Chooses, once, the best instruction set that the CPU has and PYR_SIMD allows. */
#include "kernel/dispatch.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/util.h"

#define LIST_NAME(family, isa) #isa,
static const char *const names[] = {FOR_EACH_ISA(LIST_NAME, )};

static size_t chosen;

static size_t best_of_cpu(void)
{
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2"))
        return 1;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512bw") ||
        !__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512dq"))
        return 2;
#endif
    return COUNT(names) - 1;
}

static void choose(void)
{
    const char *cap = getenv("PYR_SIMD");
    chosen = best_of_cpu();
    for (size_t isa = 0; cap && isa < chosen; isa++)
        if (!strcmp(cap, names[isa]))
            chosen = isa;
}

size_t isa_in_use(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, choose);
    return chosen;
}

const char *isa_name(size_t isa)
{
    return names[isa];
}
