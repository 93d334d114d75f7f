#include "core/machine.h"

#include <sched.h>
#include <stdint.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/util.h"
#include "pyr.h"

enum { DEFAULT_MAX_PIXELS = 2000000000 };

static size_t machine_cpus(void)
{
    cpu_set_t set;
    const long cpus =
        sched_getaffinity(0, sizeof set, &set) ? sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&set);
    return cpus > 0 ? (size_t)cpus : 1;
}

static size_t machine_memory(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
}

struct memory_limit process_memory_limit(void)
{
    struct memory_limit tightest = {SIZE_MAX, ""};
    struct rlimit limit;
    if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur < tightest.bytes)
        tightest = (struct memory_limit){limit.rlim_cur, "address space (ulimit -v)"};
    if (!getrlimit(RLIMIT_DATA, &limit) && limit.rlim_cur < tightest.bytes)
        tightest = (struct memory_limit){limit.rlim_cur, "data (ulimit -d)"};
    return tightest;
}

void pyr_defaults(struct pyr_settings *settings)
{
    if (!settings->threads || !settings->memory) {
        const struct cgroup_limits group = cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
        const size_t usable =
            min_size(machine_memory(), min_size(group.memory, process_memory_limit().bytes));
        if (!settings->threads)
            settings->threads = min_size(machine_cpus(), group.cpus);
        if (!settings->memory)
            settings->memory = usable / 2; /* the rest is for codecs and the pipeline */
    }
    settings->threads = min_size(settings->threads, PYR_MAX_THREADS);
    if (!settings->max_pixels)
        settings->max_pixels = DEFAULT_MAX_PIXELS;
}
