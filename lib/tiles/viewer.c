/* Fills in viewer.html, which the build turns into an array. Each slot there is a name in {{ }}. */
#include <stdio.h>
#include <stdlib.h>

#include "tiles/tiles.h"

extern const char viewer_html[];

static const char sizes_attribute[] = "data-sizes=\"";

static bool is_plain(unsigned char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           strchr("-._", c);
}

static void fill_slot(FILE *page, const char *slot, const struct viewer *viewer)
{
    const struct tile_pyramid *pyramid = viewer->pyramid;
    const unsigned char *c = (const unsigned char *)viewer->name;
    if (!strncmp(slot, "{{title}}", strlen("{{title}}")))
        for (; *c; c++)
            (void)fprintf(page, is_plain(*c) || *c > 0x7f ? "%c" : "&#%d;", *c < ' ' ? ' ' : *c);
    else if (!strncmp(slot, "{{url}}", strlen("{{url}}")))
        for (; *c; c++)
            (void)fprintf(page, is_plain(*c) ? "%c" : "%%%02X", *c);
    else
        (void)fprintf(page, "%zu %zu %zu %zu %s", pyramid->page->width, pyramid->page->height,
                      pyramid->side, pyramid->overlap, viewer->extension);
}

/* A new string, or NULL with the job failed. */
static char *page_text(const struct viewer *viewer)
{
    char *text = NULL;
    size_t size = 0;
    FILE *page = open_memstream(&text, &size);
    const char *rest = viewer_html;
    for (const char *slot; page && (slot = strstr(rest, "{{")); rest = strstr(slot, "}}") + 2) {
        (void)fwrite(rest, 1, (size_t)(slot - rest), page);
        fill_slot(page, slot, viewer);
    }
    const bool written = page && fputs(rest, page) >= 0 && !ferror(page);
    if (page && !fclose(page) && written)
        return text;
    free(text);
    job_out_of_memory(viewer->pyramid->plan.image->job);
    return NULL;
}

bool write_viewer(struct output *out, const struct viewer *viewer)
{
    char *text = page_text(viewer);
    const bool written = text && output_write(out, text, strlen(text));
    free(text);
    return written;
}

static bool same_but_for_sizes(const char *old, const char *text)
{
    const size_t head = (size_t)(strstr(text, sizes_attribute) - text) + strlen(sizes_attribute);
    const char *tail = strncmp(old, text, head) != 0 ? NULL : strchr(old + head, '"');
    return tail && !strcmp(tail, strchr(text + head, '"'));
}

bool holds_viewer(const char *path, const struct viewer *viewer)
{
    struct stat status;
    FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    char *text = page_text(viewer);
    const size_t most = text ? 2 * strlen(text) : 0;
    char *old = job_alloc(viewer->pyramid->plan.image->job, most + 1, 1);
    const bool same = text && old && fread(old, 1, most, file) && same_but_for_sizes(old, text);
    free(text);
    (void)fclose(file);
    return same;
}
