#include "io/level_set.h"

#include <stdlib.h>
#include <string.h>

#include "graph/scheduler.h"

static struct rows *add_page(struct level_set *set, struct source *source, bool closes)
{
    if (set->count == PYR_MAX_LEVELS)
        job_fail(set->job, source->name, "a pyramid has at most %d levels", PYR_MAX_LEVELS);
    struct rows *bytes = source_current_page(source, closes);
    if (bytes) {
        set->member[set->count] =
            (struct set_level){source, bytes, source->decoder->page.layout, set->count};
        set->count++;
    }
    return bytes;
}

static bool is_labelled_frame(const struct source *source, const struct page *page)
{
    return frame_header_parse(source->job, source->name, page->stream_header,
                              &(struct frame_header){0});
}

/* Laplacian bands are never stored in 8 bits, so such a file is one picture. So is a frame. */
bool may_hold_more(const struct source *source)
{
    const struct page *page = &source->first;
    return source->format->native && page->layout.type != PYR_DEPTH_8 &&
           !is_labelled_frame(source, page) &&
           input_remaining(source->decoder->in) > page_row_bytes(page) * page->height;
}

/* Whether the second image, whose header has been read, shows that the file holds frames. */
static bool is_second_frame(const struct level_set *set, const struct source *source)
{
    const struct page *first = &source->first, *second = &source->decoder->page;
    return set->count == 1 && source->sequel == SEQUEL_AWAITED &&
           (is_labelled_frame(source, second) ||
            (!set->scheme_given && same_size(page_size(second), page_size(first))));
}

/* Each header lies behind the page before it, so those are read now. */
void level_set_add_pages(struct level_set *set, struct source *source)
{
    const size_t first = set->count;
    struct decoder *decoder = source->decoder;
    do {
        source->newest = NULL;
        struct rows *bytes = add_page(set, source, false);
        source->place = graph_run_and_keep(set->job, &bytes, 1) && decoder->next_page(decoder)
                            ? AFTER_NEXT_HEADER
                            : AFTER_ROWS;
    } while (source->place == AFTER_NEXT_HEADER && !is_second_frame(set, source));
    if (source->place == AFTER_ROWS)
        source_finish(source);
    for (size_t i = first; i < set->count; i++)
        rows_release(set->member[i].bytes);
}

size_t level_set_add(struct level_set *set, struct source *source)
{
    const size_t before = set->count;
    if (may_hold_more(source) || source_is_stream(source))
        level_set_add_pages(set, source);
    else
        add_page(set, source, true);
    return set->count - before;
}

/* An editor may have saved a level as grey, or added an alpha channel. */
size_t level_set_channels(const struct level_set *set)
{
    size_t colours = 1, with_alpha = 0;
    for (size_t i = 0; i < set->count; i++) {
        colours = max_size(colours, colour_channels(set->member[i].layout.channels));
        with_alpha += has_alpha(set->member[i].layout.channels);
    }
    return colours + (2 * with_alpha > set->count);
}

static size_t area_of(const struct set_level *member)
{
    return member->bytes->width * member->bytes->height;
}

static int by_name(const void *first, const void *second)
{
    const struct set_level *a = first, *b = second;
    const int order = pyr_compare_names(a->source->name, b->source->name);
    return order ? order : a->arrival < b->arrival ? -1 : 1;
}

static void reverse(struct set_level *member, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const struct set_level swapped = member[i];
        member[i] = member[count - 1 - i];
        member[count - 1 - i] = swapped;
    }
}

void level_set_reverse(struct level_set *set)
{
    reverse(set->member, set->count);
}

/* Larger first. Levels of one size go by name, counting from the same end as the others. */
static void sort_by_size(struct level_set *set)
{
    struct set_level *member = set->member;
    qsort(member, set->count, sizeof *member, by_name);
    if (area_of(member) < area_of(member + set->count - 1))
        level_set_reverse(set);
    for (size_t i = 1; i < set->count; i++)
        for (size_t j = i; j && area_of(member + j - 1) < area_of(member + j); j--)
            reverse(member + j - 1, 2);
}

/* The level that a member claims to be, or SIZE_MAX. Only a file's first page has its header. */
static size_t claimed_level(const struct level_set *set, const struct set_level *member)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->member[i].source == member->source && set->member[i].arrival < member->arrival)
            return SIZE_MAX;
    return member->source->has_header ? member->source->header.level : SIZE_MAX;
}

bool level_set_arrange(struct level_set *set)
{
    sort_by_size(set);
    struct set_level *placed = job_alloc(set->job, set->count, sizeof *placed);
    for (size_t i = 0; placed && i < set->count; i++) {
        const size_t level = claimed_level(set, &set->member[i]);
        if (level != SIZE_MAX && placed[level].source)
            return job_fail(set->job, set->member[i].source->name, "is level %zu, as %s is", level,
                            placed[level].source->name);
        if (level != SIZE_MAX)
            placed[level] = set->member[i];
    }
    for (size_t i = 0, gap = 0; placed && i < set->count; i++) {
        if (claimed_level(set, &set->member[i]) != SIZE_MAX)
            continue;
        while (placed[gap].source)
            gap++;
        placed[gap] = set->member[i];
    }
    return placed && memcpy(set->member, placed, set->count * sizeof *placed);
}
