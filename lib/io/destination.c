#include "io/write.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LONGEST_GAP = 100 }; /* in the numbers of files that count as one series */

const char *own_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Every byte of a character beyond ASCII counts. */
static bool is_letter(char c)
{
    return (unsigned char)c > 127 || isalpha((unsigned char)c);
}

bool has_extension(const char *path)
{
    const char *name = own_name(path), *dot = strrchr(name, '.');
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

/* With `in_word` false, a %d that a letter follows is passed over, as in "50%discount". */
static struct placeholder last_placeholder(const char *path, bool in_word)
{
    struct placeholder last = {0};
    for (const char *at = path ? strchr(path, '%') : NULL; at; at = strchr(at + 1, '%')) {
        const size_t digits = strspn(at + 1, "0123456789");
        if (at[1 + digits] == 'd' && (!digits || (at[1] == '0' && digits <= 3)) &&
            (in_word || !is_letter(at[2 + digits])))
            last = (struct placeholder){at, at + digits + 2, (int)strtol(at + 1, NULL, 10)};
    }
    return last;
}

bool is_numbered(const char *path)
{
    return last_placeholder(path, true).start;
}

static size_t fill_in(char *name, size_t size, const char *path, struct placeholder place,
                      size_t number)
{
    if (!place.start)
        return 0;
    const int length = snprintf(name, size, "%.*s%0*zu%s", (int)(place.start - path), path,
                                place.width, number, place.end);
    return length < 0 ? 0 : (size_t)length;
}

size_t pyr_numbered_path(char *name, size_t size, const char *path, size_t number)
{
    return fill_in(name, size, path, last_placeholder(path, true), number);
}

static const char *filled_path(pyr_job *job, const char *path, struct placeholder place,
                               size_t number)
{
    const size_t size = fill_in(NULL, 0, path, place, number) + 1;
    char *name = job_alloc(job, size, 1);
    if (name)
        fill_in(name, size, path, place, number);
    return name;
}

const char *numbered_path(pyr_job *job, const char *path, size_t number)
{
    return filled_path(job, path, last_placeholder(path, true), number);
}

static struct placeholder picture_placeholder(const char *path)
{
    return last_placeholder(path ? own_name(path) : NULL, false);
}

const char *numbered_picture_path(pyr_job *job, const char *path, size_t number)
{
    const struct placeholder place = picture_placeholder(path);
    return place.start ? filled_path(job, path, place, number) : NULL;
}

/* An input with a higher number is no earlier run's output, and must not be advised away. */
static bool check_series(pyr_job *job, const char *path, struct placeholder place, size_t first,
                         size_t count)
{
    for (size_t i = first; place.start && job_ok(job) && i < count + LONGEST_GAP; i++) {
        char name[PATH_MAX];
        struct stat status;
        if (fill_in(name, sizeof name, path, place, i) >= sizeof name)
            break; /* opening it will say so */
        if (i < count)
            output_check(job, name, CONTENT_BINARY);
        else if (!stat(name, &status) && S_ISREG(status.st_mode) && !is_protected(job, &status))
            job_fail(job, name,
                     "would be left over beside the new files, whose numbers end at %zu; remove "
                     "the earlier run's files, or choose another name",
                     count - 1);
    }
    return job_ok(job);
}

bool pyr_check_numbered(pyr_job *job, const char *path, size_t count)
{
    return count ? check_series(job, path, last_placeholder(path, true), 0, count) : job_ok(job);
}

bool check_numbered_pictures(pyr_job *job, const char *path, size_t first, size_t count)
{
    return check_series(job, path, picture_placeholder(path), first, count);
}

/* Whether the folder is the same for every number, and for a single picture. */
static bool has_fixed_folder(const char *path)
{
    const struct placeholder place = last_placeholder(path, true);
    return !place.start || place.start >= own_name(path);
}

bool destination_check(pyr_job *job, const char *path, bool numbered, enum content content)
{
    if (numbered && !has_fixed_folder(path))
        return job_ok(job);
    const char *first = numbered ? numbered_picture_path(job, path, 0) : NULL;
    return job_ok(job) && output_check(job, first ? first : path, content);
}
