#include "io/write.h"

#include "kernel/maths.h"

/*
 * A row may be computed twice, even at once, so each has a tally that is stored and not added to.
 */
struct tally {
    _Atomic unsigned clipped;
    _Atomic float least, most;
};

struct clipping {
    const struct clipping *next;
    size_t height, samples;
    struct tally row[];
};

static void count_row(struct cursor *cursor, size_t y, void *out)
{
    const float slack = 0.5F / UINT8_MAX;
    const struct rows *rows = cursor->rows;
    struct clipping *clipping = *(struct clipping **)rows->state;
    const float *plane = out;
    unsigned clipped = 0;
    float least = 0, most = 1;
    cursor_copy_row(cursor->input[0], y, out);
    for (size_t c = 0; c < rows->channels; c++, plane += rows->stride)
        for (size_t x = 0; x < rows->width; x++)
            if (fabsf(plane[x] - 0.5F) > 0.5F + slack) {
                clipped++;
                least = smaller(plane[x], least);
                most = larger(plane[x], most);
            }
    clipping->row[y].clipped = clipped;
    clipping->row[y].least = least;
    clipping->row[y].most = most;
}

struct rows *rows_count_clipped(struct rows *samples, struct clipping **list)
{
    static const struct rows_ops ops = {.row = count_row};
    struct clipping *clipping =
        samples
            ? job_alloc(samples->job, 1, sizeof *clipping + samples->height * sizeof(struct tally))
            : NULL;
    if (!clipping)
        return NULL;
    *clipping = (struct clipping){*list, samples->height,
                                  samples->width * samples->height * samples->channels};
    *list = clipping;
    return rows_like(samples, &ops, samples->channels, &(struct link){samples, 0}, 1, list,
                     sizeof(struct clipping *));
}

/* Nearly every raw file has some colours outside the gamut, and nobody expects those to be kept. */
void warn_of_clipping(const struct write_plan *w)
{
    const pyr_image *image = w->image;
    pyr_job *job = image->job;
    size_t clipped = 0, samples = 0;
    float least = 0, most = 1;
    for (const struct clipping *list = w->clipping ? *w->clipping : NULL; list; list = list->next) {
        samples += list->samples;
        for (size_t y = 0; y < list->height; y++) {
            clipped += list->row[y].clipped;
            least = smaller(list->row[y].least, least);
            most = larger(list->row[y].most, most);
        }
    }
    struct format_list floats;
    const double percent = 100 * (double)clipped / (double)max_size(samples, 1);
    const bool has_lamps = most > BRIGHTEST_DISPLAY_LIGHT;
    if (clipped && job_ok(job) && (has_lamps || image->format != PYR_RAW))
        job_warn(job, destination_name(w),
                 "%.3g%% of the samples lie outside 0 to 1, as far as %.4g, and are clipped; "
                 "%s can hold them as floats%s",
                 percent, (double)(most - 1 > -least ? most : least),
                 format_list(&floats, name_if_float, COMMONEST_FIRST, ", ", " and "),
                 has_lamps ? ", and pyr-tone can fit them to a display" : "");
}
