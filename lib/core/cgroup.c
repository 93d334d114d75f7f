/*
 * Each line of the membership file is "number:controllers:group". Version 2 has one line, with no
 * controllers. A limit on any group that contains ours applies to us too, so the search climbs to
 * the mount. That also finds a container's limit, as its own group is what it sees mounted.
 */
#include "core/machine.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/util.h"

/* A file's first two numbers. One that is absent, negative or "max" is 0. */
struct numbers {
    size_t first, second;
};

static struct numbers read_numbers(const char *folder, const char *name)
{
    struct numbers numbers = {0};
    char text[PATH_MAX];
    const bool fits = (size_t)snprintf(text, sizeof text, "%s/%s", folder, name) < sizeof text;
    FILE *file = fits ? fopen(text, "re") : NULL;
    if (!file)
        return numbers;
    if (fgets(text, sizeof text, file) && *text != '-') {
        char *rest = NULL;
        numbers.first = strtoull(text, &rest, 10);
        numbers.second = strtoull(rest, NULL, 10);
    }
    (void)fclose(file);
    return numbers;
}

static void lower(size_t *limit, size_t amount, size_t unit)
{
    if (amount && unit)
        *limit = min_size(*limit, ceil_div(amount, unit));
}

/* Version 2 has no controller's name. Past its memory.high a process is throttled, not killed. */
static void read_group(struct cgroup_limits *limits, const char *controller, const char *folder)
{
    if (!*controller) {
        const struct numbers cpu = read_numbers(folder, "cpu.max");
        lower(&limits->cpus, cpu.first, cpu.second);
        lower(&limits->memory, read_numbers(folder, "memory.max").first, 1);
        lower(&limits->memory, read_numbers(folder, "memory.high").first, 1);
    } else if (!strcmp(controller, "cpu")) {
        const size_t quota = read_numbers(folder, "cpu.cfs_quota_us").first;
        lower(&limits->cpus, quota, quota ? read_numbers(folder, "cpu.cfs_period_us").first : 0);
    } else {
        lower(&limits->memory, read_numbers(folder, "memory.limit_in_bytes").first, 1);
    }
}

static void climb(struct cgroup_limits *limits, const char *mount, const char *controller,
                  const char *group)
{
    char folder[PATH_MAX];
    const size_t top = strlen(mount) + 1 + strlen(controller);
    if ((size_t)snprintf(folder, sizeof folder, "%s/%s%s", mount, controller,
                         strcmp(group, "/") != 0 ? group : "") >= sizeof folder)
        return;
    for (char *end = strchr(folder, '\0'); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        read_group(limits, controller, folder);
    }
}

/* Controllers that share a hierarchy are mounted as "cpu,cpuacct", with a link for each. */
struct cgroup_limits cgroup_limits(const char *membership, const char *mount)
{
    struct cgroup_limits limits = {SIZE_MAX, SIZE_MAX};
    char line[PATH_MAX];
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        (void)strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        for (const char *name = NULL; group && (name = strsep(&controllers, ","));)
            if (!*name || !strcmp(name, "cpu") || !strcmp(name, "memory"))
                climb(&limits, mount, name, group);
    }
    if (file)
        (void)fclose(file);
    return limits;
}
