/*
 * cgroup MEMBERSHIP MOUNT: prints the limits on CPUs and memory that such files state, or "none".
 */
#include <stdint.h>
#include <stdio.h>

#include "core/machine.h"

static void print_limit(size_t limit, char end)
{
    if (limit == SIZE_MAX)
        printf("none%c", end);
    else
        printf("%zu%c", limit, end);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    const struct cgroup_limits limits = cgroup_limits(argv[1], argv[2]);
    print_limit(limits.cpus, ' ');
    print_limit(limits.memory, '\n');
    return 0;
}
