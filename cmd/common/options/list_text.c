#include "common/options/list_text.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/report.h"

/* A list of a million long names fits. An endless device does not use up the memory. */
enum { LARGEST_LIST = 1 << 30 };

static char *read_all(FILE *stream, size_t *size)
{
    char *text = NULL;
    *size = 0;
    for (size_t capacity = BUFSIZ; capacity <= LARGEST_LIST; capacity *= 2) {
        text = must_have(realloc(text, capacity + 1));
        *size += fread(text + *size, 1, capacity - *size, stream);
        text[*size] = '\0';
        if (ferror(stream))
            break;
        if (*size < capacity)
            return text;
        errno = EFBIG;
    }
    free(text);
    return NULL;
}

/* Windows PowerShell writes UTF-16. Two of its bytes become at most three of UTF-8. */
static char *from_utf16(char *text, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return NULL;
    size_t left = *size, room = 2 * *size;
    char *result = must_have(calloc(room + 1, 1)), *end = result;
    const bool converted = iconv(converter, &text, &left, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *size = (size_t)(end - result);
    if (converted)
        return result;
    free(result);
    errno = EILSEQ;
    return NULL;
}

char *read_list_text(const char *path, size_t *size)
{
    FILE *stream = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
    if (!stream)
        return NULL;
    char *text = read_all(stream, size);
    const int cause = errno;
    if (stream != stdin)
        (void)fclose(stream);
    errno = cause;
    if (text && (!strncmp(text, "\xff\xfe", 2) || !strncmp(text, "\xfe\xff", 2))) {
        char *converted = from_utf16(text, size);
        free(text);
        return converted;
    }
    if (text && !strncmp(text, "\xef\xbb\xbf", 3)) {
        *size -= 3;
        memmove(text, text + 3, *size + 1);
    }
    return text;
}
