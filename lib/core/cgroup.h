/* The limits of the control groups that hold this process, of version 1 or 2. */
#ifndef CORE_CGROUP_H
#define CORE_CGROUP_H

#include <stddef.h>

struct cgroup_limits {
    size_t cpus, memory; /* SIZE_MAX for none */
};

/* `membership` is a file such as /proc/self/cgroup, and `mount` a folder such as /sys/fs/cgroup. */
struct cgroup_limits cgroup_limits(const char *membership, const char *mount);

#endif
