#include "common/options/options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct files lists = {.once = true};

const struct files *lists_read(void)
{
    return &lists;
}

const char *read_name_list(const char *path, int delimiter, entry_reader *take, void *context)
{
    FILE *stream = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
    if (!stream)
        return strerror(errno);
    files_append(&lists, path);
    const char *fault = NULL;
    char *entry = NULL;
    size_t capacity = 0;
    for (size_t count = 0; !fault; count++) {
        const ssize_t size = getdelim(&entry, &capacity, delimiter, stream);
        if (size < 0) {
            fault = feof(stream) ? NULL : strerror(errno);
            break;
        }
        const size_t mark = !count && !strncmp(entry, "\xef\xbb\xbf", 3) ? 3 : 0;
        fault = take(context, entry + mark, (size_t)size - mark);
    }
    free(entry);
    if (stream != stdin)
        (void)fclose(stream);
    return fault;
}

const char *encoding_fault(const char *name)
{
    return name[utf8_length(name)] ? "is not UTF-8 text; save it as UTF-8, or convert it with iconv"
                                   : NULL;
}
