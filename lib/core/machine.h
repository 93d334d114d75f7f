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

/* Of the control groups that hold this process, of version 1 or 2. */
struct cgroup_limits {
    size_t cpus, memory; /* SIZE_MAX for none */
};

/* `membership` is a file such as /proc/self/cgroup, and `mount` a folder such as /sys/fs/cgroup. */
struct cgroup_limits cgroup_limits(const char *membership, const char *mount);

#endif
