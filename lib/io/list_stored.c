/* What a file holds, from its headers. */
#include "core/owner.h"
#include "io/source.h"
#include "pyramid/pyramid.h"

struct listing {
    struct pyr_stored *image;
    size_t count;
};

static void add(struct listing *list, const struct source *source, double level, struct size size)
{
    struct pyr_stored *grown = job_grow(source->job, list->image, list->count, sizeof *grown);
    if (!grown)
        return;
    list->image = grown;
    const struct layout *layout = &source->first.layout;
    list->image[list->count++] = (struct pyr_stored){
        .frame = source->index,
        .level = level,
        .format = source->first.never_in_stream ? PYR_PNM : source_format(source),
        .depth = layout->type,
        .width = source->turn.swap ? size.height : size.width,
        .height = source->turn.swap ? size.width : size.height,
        .channels = layout->channels};
}

static bool add_levels(struct listing *list, const struct source *source)
{
    const struct stream_header *header = &source->header;
    const struct page *page = &source->first;
    if (source_is_stream(source)) {
        for (size_t l = 0; l < header->scheme.levels; l++)
            add(list, source, (double)l, level_size(&header->scheme, header->source, l));
    } else {
        add(list, source, source->has_header ? (double)header->level : 0, page_size(page));
        for (size_t l = 1; l < page->level_count; l++)
            add(list, source, log2(page->levels[l].step), page->levels[l].size);
    }
    return job_ok(source->job);
}

const struct pyr_stored *pyr_list_stored(pyr_job *job, const char *path, size_t *count)
{
    if (!job_ok(job) || !owner_check_pointer(job, count, "the count")) {
        if (count)
            *count = 0;
        return NULL;
    }
    struct listing list = {0};
    for (struct source *source = source_open(input_open(job, path)), *next = NULL;
         source && add_levels(&list, source); source = next)
        if (!(next = source_reach_next(source) ? source_next_frame(source) : NULL) && job_ok(job))
            source_finish(source);
    *count = job_ok(job) ? list.count : 0;
    return job_ok(job) ? list.image : NULL;
}
