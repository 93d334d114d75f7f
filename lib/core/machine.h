/* The limits that this process runs under. pyr_defaults is the public part. */
#ifndef CORE_MACHINE_H
#define CORE_MACHINE_H

#include <stddef.h>

struct memory_limit {
    size_t bytes;     /* SIZE_MAX for none */
    const char *name; /* as the shell knows it */
};

/* The tighter of the resource limits that make an allocation fail. */
struct memory_limit process_memory_limit(void);

#endif
