/* Images to and from the caller's memory. */
#include "graph/scheduler.h"
#include "io/source.h"
#include "ops/missing.h"

#include <string.h>

static struct layout float_layout(size_t channels)
{
    return (struct layout){.channels = channels, .type = PYR_DEPTH_FLOAT};
}

static void load_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const char *const *samples = rows->state;
    memcpy(out, *samples + y * rows->row_bytes, rows->row_bytes);
}

const pyr_image *pyr_from_floats(pyr_job *job, const float *samples, size_t width, size_t height,
                                 size_t channels)
{
    static const struct rows_ops ops = {.row = load_row};
    if (!job_ok(job) || !job_check_size(job, NULL, width, height))
        return NULL;
    if (!samples || channels < 1 || channels > 4) {
        job_misuse(job, NULL, "a picture needs samples, in 1 to 4 channels");
        return NULL;
    }
    struct rows *bytes =
        rows_new(job, &ops, width, height, channels, NULL, 0, &samples, sizeof(const float *));
    const struct layout layout = float_layout(channels);
    return image_in_given_light(
        picture_like(&(pyr_image){.job = job, .depth = PYR_DEPTH_FLOAT},
                     rows_unpack(rows_of_bytes(bytes, width * channels * sizeof *samples), &layout,
                                 false, NULL)));
}

static void save_row(struct cursor *cursor, size_t y, void *out)
{
    char *const *samples = cursor->rows->state;
    const size_t size = cursor->input[0]->rows->row_bytes;
    (void)out;
    cursor_copy_row(cursor->input[0], y, *samples + y * size);
}

bool pyr_to_floats(const pyr_image *image, size_t level, float *samples)
{
    static const struct rows_ops ops = {.row = save_row};
    if (!check_level(image, level))
        return false;
    if (!samples)
        return job_misuse(image->job, NULL, "the array for the samples is NULL");
    const struct layout layout = float_layout(image_channels(image));
    struct rows *bytes = rows_pack(rows_as_read(image->level[level]), &layout, false);
    struct rows *sink =
        rows_like(bytes, &ops, 0, &(struct link){bytes, 0}, 1, &samples, sizeof(float *));
    return graph_run(image->job, &sink, 1);
}
