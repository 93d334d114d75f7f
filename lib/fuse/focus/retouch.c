/*
 * Takes the sensor's marks out of a frame. A covered pixel becomes the mean of the nearest free
 * ones in eight directions, weighted by 1 / distance. That is smooth, so the stack takes the
 * place from a frame in which the scene has moved out from under the mark.
 */
#include <string.h>

#include "frames/frames.h"
#include "fuse/focus/marks.h"

static const struct {
    ptrdiff_t x, y;
} direction[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};

static uint8_t distance_to_free(const uint8_t *mask, struct size size, size_t x, size_t y, size_t d)
{
    for (ptrdiff_t distance = 1; distance <= MARK_REACH; distance++) {
        const size_t u = x + (size_t)(distance * direction[d].x);
        const size_t v = y + (size_t)(distance * direction[d].y);
        if (u >= size.width || v >= size.height)
            break;
        if (!mask[v * size.width + u])
            return (uint8_t)distance;
    }
    return 0;
}

void list_covered_pixels(pyr_job *job, const uint8_t *mask, struct size size,
                         struct sensor_marks *marks)
{
    size_t count = 0;
    for (size_t i = 0; i < size.width * size.height; i++)
        count += mask[i];
    struct covered_pixel *list = job_alloc(job, count, sizeof *list);
    size_t *row_start = job_alloc(job, size.height + 1, sizeof *row_start);
    if (!list || !row_start)
        return;
    for (size_t y = 0, n = 0; y < size.height; row_start[++y] = n)
        for (size_t x = 0; x < size.width; x++) {
            if (!mask[y * size.width + x])
                continue;
            list[n].x = (uint32_t)x;
            for (size_t d = 0; d < COUNT(direction); d++)
                list[n].distance[d] = distance_to_free(mask, size, x, y, d);
            n++;
        }
    marks->covered = list;
    marks->row_start = row_start;
}

static void fill_pixel(struct cursor *cursor, const struct covered_pixel *pixel, size_t y,
                       float *out)
{
    const struct rows *rows = cursor->rows;
    float sum[MAX_CHANNELS] = {0}, total = 0;
    for (size_t d = 0; d < COUNT(direction); d++) {
        const ptrdiff_t distance = pixel->distance[d];
        if (!distance)
            continue;
        const float *row = cursor_row(cursor->input[0], y + (size_t)(distance * direction[d].y));
        const float *from = row + pixel->x + distance * direction[d].x;
        for (size_t c = 0; c < rows->channels; c++)
            sum[c] += from[c * rows->stride] / (float)distance;
        total += 1 / (float)distance;
    }
    for (size_t c = 0; total > 0 && c < rows->channels; c++)
        out[c * rows->stride + pixel->x] = sum[c] / total;
}

static void filled_row(struct cursor *cursor, size_t y, void *out)
{
    const struct sensor_marks *marks = cursor->rows->state;
    memcpy(out, cursor_row(cursor->input[0], y), cursor->rows->row_bytes);
    for (size_t i = marks->row_start[y]; i < marks->row_start[y + 1]; i++)
        fill_pixel(cursor, &marks->covered[i], y, out);
}

static struct span filled_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return (struct span){span.first - min_size(span.first, MARK_REACH),
                         min_size(span.end + MARK_REACH, rows->height)};
}

struct retouching {
    const pyr_frames *frames;
    struct sensor_marks marks;
};

static const pyr_image *retouched_picture(const pyr_frames *frames, size_t index)
{
    static const struct rows_ops ops = {.row = filled_row, .reach = filled_reach};
    const struct retouching *r = frames->state;
    const pyr_image *picture = pyr_frame(r->frames, index);
    if (!picture)
        return NULL;
    struct rows *rows = picture->level[0];
    if (r->marks.gain) {
        struct rows *gain =
            map_expand(r->marks.gain, size_of(rows), r->marks.gain_halvings, PYR_MIRROR);
        struct rows *colour = rows_multiply(rows_colour(rows), gain);
        colour = image_has_white(picture) ? rows_clamp(colour, 1) : colour;
        rows = has_alpha(rows->channels) ? rows_join_channels(colour, rows_alpha(rows)) : colour;
    }
    if (rows && r->marks.covered)
        rows = rows_like(rows, &ops, rows->channels, &(struct link){rows, 1}, 1, &r->marks,
                         sizeof r->marks);
    if (!rows || picture->depth != PYR_DEPTH_8 || image_is_linear(picture))
        return picture_like(picture, rows_store(rows));
    const struct layout bytes = {.type = PYR_DEPTH_8, .channels = rows->channels}; /* warp faster */
    rows = rows_store(rows_pack(rows, &bytes, false));
    return picture_like(picture, rows_unpack(rows, &bytes, false, picture->name));
}

const pyr_frames *frames_without_marks(const pyr_frames *frames, struct sensor_marks marks)
{
    if (!marks.covered && !marks.gain)
        return frames;
    const struct retouching retouching = {frames, marks};
    const pyr_frames *retouched = frames_new(frames->job, frames->count, retouched_picture,
                                             job_copy(frames->job, &retouching, sizeof retouching));
    return retouched ? retouched : frames;
}
