#include "measure/small_picture.h"

#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"

static struct small_picture picture_of(struct scope *owner, float *samples, struct size size,
                                       size_t channels)
{
    const void **row = scope_alloc(owner, size.height, sizeof *row);
    if (!samples || !row)
        return (struct small_picture){0};
    for (size_t y = 0; y < size.height; y++)
        row[y] = samples + y * channels * size.width;
    return (struct small_picture){.width = size.width,
                                  .height = size.height,
                                  .channels = channels,
                                  .stride = size.width,
                                  .row = row,
                                  .samples = samples,
                                  .sampling.step = 1};
}

struct small_picture small_picture_new(pyr_job *job, struct size size, size_t channels)
{
    float *samples = job_alloc(job, size.width * size.height, channels * sizeof *samples);
    return picture_of(job->scope, samples, size, channels);
}

static struct small_picture filled(struct small_picture copy, const struct rows *kept,
                                   struct sampling sampling)
{
    for (size_t y = 0; y < copy.height; y++)
        for (size_t c = 0; c < copy.channels; c++)
            memcpy(copy.samples + (y * copy.channels + c) * copy.width, kept_plane(kept, y, c),
                   copy.width * sizeof(float));
    copy.sampling = sampling;
    return copy;
}

struct small_picture small_picture_copy(const struct rows *kept, struct sampling sampling)
{
    if (!kept)
        return (struct small_picture){0};
    return filled(small_picture_new(kept->job, size_of(kept), kept->channels), kept, sampling);
}

struct small_picture small_picture_in_buffer(struct scope *owner, const struct rows *kept,
                                             struct sampling sampling)
{
    if (!kept || !job_ok(kept->job))
        return (struct small_picture){0};
    float *samples =
        scope_buffer(owner, kept->width * kept->height * kept->channels * sizeof *samples);
    return filled(picture_of(owner, samples, size_of(kept), kept->channels), kept, sampling);
}

struct small_picture small_picture_view(const struct rows *kept, struct sampling sampling)
{
    const void **row = kept ? job_alloc(kept->job, kept->height, sizeof *row) : NULL;
    if (!row)
        return (struct small_picture){0};
    for (size_t y = 0; y < kept->height; y++)
        row[y] = rows_kept_row(kept, y);
    return (struct small_picture){.width = kept->width,
                                  .height = kept->height,
                                  .channels = kept->channels,
                                  .stride = kept->stride,
                                  .row = row,
                                  .sampling = sampling};
}

static void copy_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    for (size_t c = 0; c < rows->channels; c++)
        memcpy((float *)out + c * rows->stride, small_row(rows->state, y, c),
               rows->width * sizeof(float));
}

struct rows *small_picture_rows(pyr_job *job, const struct small_picture *picture)
{
    static const struct rows_ops ops = {.row = copy_row};
    return rows_new(job, &ops, picture->width, picture->height, picture->channels, NULL, 0, picture,
                    sizeof *picture);
}

float small_nearest(const struct small_picture *picture, struct point place, size_t channel)
{
    const struct point p = from_full_size(picture->sampling, place);
    const double x = p.x + 0.5, y = p.y + 0.5;
    if (!(x >= 0 && y >= 0 && x < (double)picture->width && y < (double)picture->height))
        return NAN;
    return small_row(picture, (size_t)y, channel)[(size_t)x];
}

/* The place is in samples, and lies between them. */
static float interpolated(const struct small_picture *picture, struct point p, size_t channel)
{
    const size_t x = min_size((size_t)p.x, picture->width - 2);
    const size_t y = min_size((size_t)p.y, picture->height - 2);
    const float *upper = small_row(picture, y, channel) + x;
    const float *lower = small_row(picture, y + 1, channel) + x;
    const float u = (float)(p.x - (double)x), v = (float)(p.y - (double)y);
    return (1 - v) * (upper[0] + u * (upper[1] - upper[0])) +
           v * (lower[0] + u * (lower[1] - lower[0]));
}

float small_bilinear(const struct small_picture *picture, struct point place, size_t channel)
{
    const struct point p = from_full_size(picture->sampling, place);
    if (!(p.x >= 0 && p.y >= 0 && p.x <= (double)picture->width - 1 &&
          p.y <= (double)picture->height - 1))
        return NAN;
    return interpolated(picture, p, channel);
}

float small_clamped(const struct small_picture *picture, struct point place, size_t channel)
{
    const struct point p = from_full_size(picture->sampling, place);
    const double right = (double)picture->width - 1, bottom = (double)picture->height - 1;
    return interpolated(picture,
                        (struct point){p.x > 0 ? (p.x < right ? p.x : right) : 0,
                                       p.y > 0 ? (p.y < bottom ? p.y : bottom) : 0},
                        channel);
}
