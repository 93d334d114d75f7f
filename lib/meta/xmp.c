#include "meta/xmp.h"

#include <stdio.h>
#include <stdlib.h>

#include "meta/blob.h"

enum { PREFIX_SIZE = 32, NAME_SIZE = 128 };

/* Offsets in a packet: of a whole attribute or element, and of its value. */
struct property {
    size_t first, end, value, value_end;
};

static bool is_space(struct blob xmp, size_t at)
{
    return at < xmp.size && xmp.data[at] <= ' ';
}

static bool is_name_byte(struct blob xmp, size_t at)
{
    return at < xmp.size && xmp.data[at] > ' ' && !strchr("<>/=\"':", xmp.data[at]);
}

static size_t skip_spaces(struct blob xmp, size_t at)
{
    while (is_space(xmp, at))
        at++;
    return at;
}

/* Makes "prefix:name" with the prefix that the packet declares, as in xmlns:prefix="space". */
static bool qualify(struct blob xmp, const char *space, const char *name, char out[NAME_SIZE])
{
    for (size_t at = 0; (at = blob_find(xmp, at, "xmlns:")) < xmp.size;) {
        const size_t prefix = at += strlen("xmlns:");
        while (is_name_byte(xmp, at))
            at++;
        const size_t uri = skip_spaces(xmp, skip_spaces(xmp, at) + 1) + 1,
                     end = uri + strlen(space);
        if (at - prefix < PREFIX_SIZE && blob_has_at(xmp, uri, space) && end < xmp.size &&
            xmp.data[end] == xmp.data[uri - 1])
            return snprintf(out, NAME_SIZE, "%.*s:%s", (int)(at - prefix),
                            (const char *)xmp.data + prefix, name) < NAME_SIZE;
    }
    return false;
}

static bool read_attribute(struct blob xmp, size_t name, size_t name_end, struct property *found)
{
    const size_t equals = skip_spaces(xmp, name_end), quote = skip_spaces(xmp, equals + 1);
    const char *mark = blob_has_at(xmp, quote, "'") ? "'" : "\"";
    if (!blob_has_at(xmp, equals, "=") || !blob_has_at(xmp, quote, mark))
        return false;
    const size_t close = blob_find(xmp, quote + 1, mark);
    *found = (struct property){name, close + 1, quote + 1, close};
    return true;
}

static bool read_element(struct blob xmp, size_t name, size_t name_end, struct property *found)
{
    char closing[NAME_SIZE];
    if (name_end - name > NAME_SIZE - sizeof "</")
        return false;
    (void)snprintf(closing, sizeof closing, "</%.*s", (int)(name_end - name),
                   (const char *)xmp.data + name);
    const size_t content = blob_find(xmp, name_end, ">") + 1;
    const bool empty = xmp.data[content - 2] == '/';
    const size_t close = empty ? content : blob_find(xmp, content, closing);
    *found = (struct property){name - 1, empty ? content : blob_find(xmp, close, ">") + 1, content,
                               close};
    return true;
}

/* Finds the next property that has this qualified name; or, unless `whole`, one that starts so. */
static bool next_property(struct blob xmp, size_t at, const char *name, bool whole,
                          struct property *found)
{
    for (size_t end = 0; (at = blob_find(xmp, at, name)) < xmp.size; at = end) {
        end = at + strlen(name);
        while (!whole && is_name_byte(xmp, end))
            end++;
        if (!at || is_name_byte(xmp, end))
            continue;
        if (xmp.data[at - 1] == '<' ? read_element(xmp, at, end, found)
                                    : is_space(xmp, at - 1) && read_attribute(xmp, at, end, found))
            return found->end <= xmp.size;
    }
    return false;
}

static bool find_property(struct blob xmp, const char *space, const char *name,
                          struct property *found)
{
    char qualified[NAME_SIZE];
    return qualify(xmp, space, name, qualified) && next_property(xmp, 0, qualified, true, found) &&
           found->value < found->value_end;
}

struct blob xmp_get(struct blob xmp, const char *space, const char *name)
{
    struct property found;
    return find_property(xmp, space, name, &found) ? blob_slice(xmp, found.value, found.value_end)
                                                   : (struct blob){0};
}

bool xmp_get_number(struct blob xmp, const char *space, const char *name, double *value)
{
    const struct blob text = xmp_get(xmp, space, name);
    char digits[NAME_SIZE] = "", *end = digits;
    if (!text.size || text.size >= sizeof digits)
        return false;
    memcpy(digits, text.data, text.size);
    const long long numerator = strtoll(digits, &end, 10);
    const long long denominator = *end == '/' ? strtoll(end + 1, NULL, 10) : 1;
    if (end == digits || denominator <= 0 || numerator < INT32_MIN || numerator > UINT32_MAX)
        return false;
    *value = (double)numerator / (double)denominator;
    return true;
}

void xmp_set(pyr_job *job, struct blob *xmp, const char *space, const char *name, struct blob text)
{
    struct property old;
    if (!text.size || !find_property(*xmp, space, name, &old))
        return;
    const struct blob parts[] = {blob_slice(*xmp, 0, old.value), text,
                                 blob_from(*xmp, old.value_end)};
    *xmp = blob_join(job, parts, COUNT(parts));
}

bool xmp_remove(pyr_job *job, struct blob *xmp, const char *space, const char *start)
{
    char qualified[NAME_SIZE];
    if (!qualify(*xmp, space, start, qualified))
        return false;
    struct blob_builder rest = {0};
    size_t at = 0;
    for (struct property old; next_property(*xmp, at, qualified, false, &old); at = old.end)
        builder_add(job, &rest, blob_slice(*xmp, at, old.first));
    if (!at)
        return false;
    builder_add(job, &rest, blob_from(*xmp, at));
    *xmp = builder_blob(&rest);
    return true;
}
