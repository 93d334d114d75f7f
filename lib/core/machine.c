/* Default limits, from the machine, the control group and the resource limits. */
#include <limits.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/util.h"
#include "pyr.h"

enum { DEFAULT_MAX_PIXELS = 2000000000 };

/* A file's leading number, over its second if it has one. SIZE_MAX for "max" or no such file. */
static size_t read_limit(const char *folder, const char *name)
{
    char text[PATH_MAX];
    if ((size_t)snprintf(text, sizeof text, "%s/%s", folder, name) >= sizeof text)
        return SIZE_MAX;
    FILE *file = fopen(text, "re");
    if (!file)
        return SIZE_MAX;
    size_t limit = SIZE_MAX;
    if (fgets(text, sizeof text, file)) {
        char *rest = NULL;
        const size_t amount = strtoull(text, &rest, 10), period = strtoull(rest, NULL, 10);
        if (amount)
            limit = period ? ceil_div(amount, period) : amount;
    }
    (void)fclose(file);
    return limit;
}

/* The tightest limit on our control group (version 2) and those that contain it. */
static size_t cgroup_limit(const char *name)
{
    static const char root[] = "/sys/fs/cgroup";
    char line[PATH_MAX - sizeof root], folder[PATH_MAX];
    memcpy(folder, root, sizeof root);
    FILE *file = fopen("/proc/self/cgroup", "re");
    while (file && fgets(line, sizeof line, file))
        if (!strncmp(line, "0::/", 4) && line[4] != '\n')
            (void)snprintf(folder, sizeof folder, "%s%.*s", root, (int)strcspn(line + 3, "\n"),
                           line + 3);
    if (file)
        (void)fclose(file);
    size_t limit = SIZE_MAX;
    for (; strlen(folder) >= strlen(root); *strrchr(folder, '/') = '\0')
        limit = min_size(limit, read_limit(folder, name));
    return limit;
}

static size_t usable_cpus(void)
{
    cpu_set_t set;
    const long cpus =
        sched_getaffinity(0, sizeof set, &set) ? sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&set);
    return min_size(cpus > 0 ? (size_t)cpus : 1, cgroup_limit("cpu.max"));
}

static size_t usable_memory(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    size_t bytes = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
    bytes = min_size(bytes, cgroup_limit("memory.max"));
    bytes = min_size(bytes, read_limit("/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
    struct rlimit limit;
    if (!getrlimit(RLIMIT_AS, &limit))
        bytes = min_size(bytes, limit.rlim_cur);
    if (!getrlimit(RLIMIT_DATA, &limit))
        bytes = min_size(bytes, limit.rlim_cur);
    return bytes;
}

void pyr_defaults(struct pyr_settings *settings)
{
    if (!settings->threads)
        settings->threads = usable_cpus();
    settings->threads = min_size(settings->threads, PYR_MAX_THREADS);
    if (!settings->memory)
        settings->memory = usable_memory() / 2; /* the rest is for codecs and the pipeline */
    if (!settings->max_pixels)
        settings->max_pixels = DEFAULT_MAX_PIXELS;
}
