#include "io/pile.h"

#include <stdlib.h>
#include <string.h>

#include "core/run.h"

static struct rows *add_page(struct pile *pile, struct source *source, bool closes)
{
    if (pile->count == PYR_MAX_LEVELS)
        job_fail(pile->job, source->name, "a pyramid has at most %d levels", PYR_MAX_LEVELS);
    struct rows *bytes = source_current_page(source, closes);
    if (bytes) {
        pile->piece[pile->count] =
            (struct piece){source, bytes, source->decoder->page.layout, pile->count};
        pile->count++;
    }
    return bytes;
}

/* Bands are never of 8 bits. */
bool may_hold_more(const struct source *source)
{
    const struct page *page = &source->first;
    return source->format == &netpbm_format && page->layout.type != PYR_DEPTH_8 &&
           input_remaining(source->decoder->in) > page_row_bytes(page) * page->height;
}

/* Each header lies behind the page before it, so those are read now. */
static void add_every_page(struct pile *pile, struct source *source)
{
    const size_t first = pile->count;
    struct rows *bytes = NULL;
    do {
        source->newest = NULL;
        bytes = add_page(pile, source, false);
    } while (run_and_keep(pile->job, &bytes, 1) && source->decoder->next_page(source->decoder));
    source_finish(source);
    for (size_t i = first; i < pile->count; i++)
        pile->piece[i].bytes->kept = false;
}

size_t pile_add(struct pile *pile, struct source *source)
{
    const size_t before = pile->count;
    if (may_hold_more(source) || source_is_stream(source))
        add_every_page(pile, source);
    else
        add_page(pile, source, true);
    return pile->count - before;
}

/* An editor may have saved a level as grey, or added an alpha channel. */
size_t pile_channels(const struct pile *pile)
{
    size_t colours = 1, with_alpha = 0;
    for (size_t i = 0; i < pile->count; i++) {
        colours = max_size(colours, colour_channels(pile->piece[i].layout.channels));
        with_alpha += has_alpha(pile->piece[i].layout.channels);
    }
    return colours + (2 * with_alpha > pile->count);
}

static size_t area_of(const struct piece *piece)
{
    return piece->bytes->width * piece->bytes->height;
}

/* Numbers in names count by value. */
static int by_name(const void *first, const void *second)
{
    const struct piece *a = first, *b = second;
    const int order = strverscmp(a->source->name, b->source->name);
    return order ? order : a->arrival < b->arrival ? -1 : 1;
}

static void reverse(struct piece *piece, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const struct piece swapped = piece[i];
        piece[i] = piece[count - 1 - i];
        piece[count - 1 - i] = swapped;
    }
}

void pile_reverse(struct pile *pile)
{
    reverse(pile->piece, pile->count);
}

/* Larger first. Levels of one size go by name, counting from the same end as the others. */
static void sort_pieces(struct pile *pile)
{
    struct piece *piece = pile->piece;
    qsort(piece, pile->count, sizeof *piece, by_name);
    if (area_of(piece) < area_of(piece + pile->count - 1))
        pile_reverse(pile);
    for (size_t i = 1; i < pile->count; i++)
        for (size_t j = i; j && area_of(piece + j - 1) < area_of(piece + j); j--)
            reverse(piece + j - 1, 2);
}

/* The level that a piece claims to be, or SIZE_MAX. Only a file's first page has its label. */
static size_t claimed_level(const struct pile *pile, const struct piece *piece)
{
    for (size_t i = 0; i < pile->count; i++)
        if (pile->piece[i].source == piece->source && pile->piece[i].arrival < piece->arrival)
            return SIZE_MAX;
    return piece->source->labelled ? piece->source->label.level : SIZE_MAX;
}

bool pile_arrange(struct pile *pile)
{
    sort_pieces(pile);
    struct piece *placed = job_alloc(pile->job, pile->count, sizeof *placed);
    for (size_t i = 0; placed && i < pile->count; i++) {
        const size_t level = claimed_level(pile, &pile->piece[i]);
        if (level != SIZE_MAX && placed[level].source)
            return job_fail(pile->job, pile->piece[i].source->name, "is level %zu, as %s is", level,
                            placed[level].source->name);
        if (level != SIZE_MAX)
            placed[level] = pile->piece[i];
    }
    for (size_t i = 0, gap = 0; placed && i < pile->count; i++) {
        if (claimed_level(pile, &pile->piece[i]) != SIZE_MAX)
            continue;
        while (placed[gap].source)
            gap++;
        placed[gap] = pile->piece[i];
    }
    return placed && memcpy(pile->piece, placed, pile->count * sizeof *placed);
}
