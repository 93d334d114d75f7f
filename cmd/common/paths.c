#include "common/paths.h"

#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/report.h"
#include "pyr.h"

char *new_string(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    return must_have(size < 0 ? NULL : text);
}

char *join_path(const char *folder, const char *name)
{
    return new_string("%s%s%s", folder, *base_name(folder) ? "/" : "", name);
}

char *folder_of(const char *path)
{
    return new_string("%.*s.", (int)(base_name(path) - path), path);
}

char *numbered_name(const char *pattern, size_t number)
{
    const size_t size = pyr_numbered_path(NULL, 0, pattern, number) + 1;
    char *path = must_have(calloc(size, 1));
    pyr_numbered_path(path, size, pattern, number);
    return path;
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *extension_of(const char *path)
{
    const char *name = base_name(path), *dot = strrchr(name, '.');
    return dot && dot > name ? dot : name + strlen(name);
}

size_t utf8_length(const char *name)
{
    iconv_t converter = iconv_open("UTF-32LE", "UTF-8");
    must_have((intptr_t)converter == -1 ? NULL : converter);
    size_t left = strlen(name), room = (left + 1) * sizeof(uint32_t);
    char *text = must_have(strdup(name)), *wide = must_have(malloc(room));
    (void)iconv(converter, &(char *){text}, &left, &(char *){wide}, &room);
    iconv_close(converter);
    free(text);
    free(wide);
    return strlen(name) - left;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool is_before(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

bool make_parents(const char *path)
{
    char *folder = new_string("%s", path);
    bool made = true;
    for (char *slash = strchr(folder + 1, '/'); slash && made; slash = strchr(slash + 1, '/')) {
        struct stat status;
        *slash = '\0';
        const int cause = mkdir(folder, 0777) ? errno : 0;
        made = !cause || (!stat(folder, &status) && S_ISDIR(status.st_mode));
        if (!made)
            report("%s: cannot make this folder: %s", folder,
                   cause == EEXIST ? "a file has its name" : strerror(cause));
        *slash = '/';
    }
    free(folder);
    return made;
}
