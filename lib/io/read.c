/* Reading one file: a picture, or a stream of levels. */
#include "io/source.h"
#include "pyramid/pyramid.h"

/*
 * Shrunk pixel i covers stored pixels i d to i d + d - 1. The last one may stick out, and on an
 * axis that is reversed it comes first.
 */
static void shrink_axis(struct axis *axis, size_t n, unsigned divisor, bool reversed)
{
    const double overhang = reversed ? (double)(round_up(n, divisor) - n) : 0;
    axis->origin = (axis->origin + overhang + 0.5) / divisor - 0.5;
    axis->step /= divisor;
}

static struct rows *shrunk(const pyr_image *image, unsigned divisor, struct axis *x, struct axis *y)
{
    struct source *source = image->source;
    const struct turn *turn = &source->turn;
    struct rows *full = source->newest;
    if (!source->decoder->shrink || !source_is_unread(source) ||
        !source->decoder->shrink(source->decoder, divisor))
        return image->level[0];
    full->spent = true;
    shrink_axis(turn->swap ? y : x, source->first.width, divisor, turn->reverse_x);
    shrink_axis(turn->swap ? x : y, source->first.height, divisor, turn->reverse_y);
    source->newest = NULL;
    struct rows *bytes = source_current_page(source, true);
    source->newest = full;
    return decode_level(image, 0, bytes, &source->first.layout);
}

static const pyr_image *read_picture(struct source *source)
{
    static const struct shortcuts shortcuts = {shrunk, source_stored_level, source_stored_part};
    pyr_image *picture = source_picture(source, source_current_page(source, true));
    if (picture) {
        picture->shortcuts = &shortcuts;
        picture->source = source;
    }
    return picture;
}

static void row_or_substitute(struct cursor *cursor, size_t y, void *out)
{
    const struct page_reader *reader = *(const struct page_reader **)cursor->rows->state;
    const bool arrived = y < cursor->rows->height - reader->absent;
    cursor_copy_row(cursor->input[!arrived], y, out);
}

/* A level of a partial stream, in which rows that never arrived add no detail. */
static struct rows *fill_missing_rows(const pyr_image *image, size_t level,
                                      const struct page_reader *reader)
{
    static const struct rows_ops ops = {.row = row_or_substitute};
    struct rows *rows = image->level[level];
    if (!rows)
        return NULL;
    struct rows *substitute =
        image->kind == PYR_LAPLACIAN
            ? rows_constant_like(rows, rows->channels, 0)
            : step_up(image, rows_store(image->level[level + 1]), level, NULL, 1);
    return rows_like(rows, &ops, rows->channels, (struct link[]){{rows, 0}, {substitute, 0}}, 2,
                     &reader, sizeof(struct page_reader *));
}

static const pyr_image *read_stream(struct source *source)
{
    const struct stream_header *header = &source->header;
    const struct page *first = &source->first;
    const size_t top = header->scheme.levels - 1;
    const bool progressive = header->order == COARSEST_FIRST;
    if (!same_size(page_size(first), level_size(&header->scheme, header->source, header->level))) {
        job_fail(source->job, source->name,
                 "damaged pyramid: its first image is not the level that it should start with");
        return NULL;
    }
    pyr_image *image = source_image(source, header);
    if (!image)
        return NULL;
    image->precise = first->layout.type == PYR_DEPTH_FLOAT;
    image->overshoots = image->precise;
    image->progressive = progressive;
    if (progressive != source->partial)
        source->decoder->in->hint = progressive ? "; a partial read takes what there is"
                                                : "; a partial read needs a progressive stream";
    source->partial = source->partial && progressive;
    image->pixels_changed |= source->partial;

    for (size_t i = 0; i <= top; i++) {
        const size_t l = progressive ? top - i : i;
        struct rows *bytes = source_page(source, level_size(&header->scheme, header->source, l),
                                         &first->layout, l, i > 0, i == top);
        image->level[l] = decode_level(image, l, bytes, &first->layout);
        if (bytes && source->partial && i > 0)
            image->level[l] = fill_missing_rows(image, l, bytes->state);
    }
    return image_in_given_light(image);
}

const pyr_image *read_source(struct source *source)
{
    return !source ? NULL : source_is_stream(source) ? read_stream(source) : read_picture(source);
}

const pyr_image *pyr_read(pyr_job *job, const char *path)
{
    return read_source(source_open(input_open(job, path)));
}

const pyr_image *pyr_read_partial(pyr_job *job, const char *path)
{
    struct source *source = source_open(input_open(job, path));
    if (source)
        source->partial = true;
    return read_source(source);
}
