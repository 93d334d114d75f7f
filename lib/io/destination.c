#include "io/destination.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "format/format.h"

static bool has_extension(const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name && isalpha((unsigned char)dot[1]);
}

static const char *extension_if_writable(const struct format *format)
{
    return format->encoder && format->extensions ? format->extensions[0] : NULL;
}

enum pyr_format destination_format(pyr_job *job, const char *path, enum pyr_format requested)
{
    if (requested)
        return requested;
    if (!path || !strcmp(path, "-") || !strcmp(path, "/dev/stdout")) {
        const char *name = output_redirection(job);
        return name ? pyr_format_of_name(name) : PYR_FORMAT_AUTO;
    }
    struct stat status;
    struct format_list known;
    const enum pyr_format format = pyr_format_of_name(path);
    if (!format && has_extension(path) && (stat(path, &status) || S_ISREG(status.st_mode)))
        job_misuse(job, path, "unknown extension; use %s or .pyr",
                   format_list(&known, extension_if_writable, COMMONEST_FIRST, ", ", ", "));
    return format;
}

struct placeholder {
    const char *start, *end;
    int width;
};

static struct placeholder last_placeholder(const char *path)
{
    struct placeholder last = {0};
    for (const char *at = path ? strchr(path, '%') : NULL; at; at = strchr(at + 1, '%')) {
        const size_t digits = strspn(at + 1, "0123456789");
        if (at[1 + digits] == 'd' && (!digits || (at[1] == '0' && digits <= 3)))
            last = (struct placeholder){at, at + digits + 2, (int)strtol(at + 1, NULL, 10)};
    }
    return last;
}

bool is_numbered(const char *path)
{
    return last_placeholder(path).start;
}

size_t pyr_numbered_path(char *name, size_t size, const char *path, size_t number)
{
    const struct placeholder place = last_placeholder(path);
    if (!place.start)
        return 0;
    const int length = snprintf(name, size, "%.*s%0*zu%s", (int)(place.start - path), path,
                                place.width, number, place.end);
    return length < 0 ? 0 : (size_t)length;
}

const char *numbered_path(pyr_job *job, const char *path, size_t number)
{
    const size_t size = pyr_numbered_path(NULL, 0, path, number) + 1;
    char *name = job_alloc(job, size, 1);
    if (name)
        pyr_numbered_path(name, size, path, number);
    return name;
}
