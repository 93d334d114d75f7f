#include "measure/small_rows.h"

#include <string.h>

#include "ops/ops.h"

static void copy_row(struct cursor *cursor, size_t y, void *out)
{
    const struct small_picture *picture = cursor->rows->state;
    memset(out, 0, cursor->rows->row_bytes);
    for (size_t c = 0; c < picture->channels; c++)
        memcpy((float *)out + c * cursor->rows->stride, small_row(picture, y, c),
               picture->width * sizeof(float));
}

struct rows *small_picture_kept(pyr_job *job, const struct small_picture *picture)
{
    static const struct rows_ops ops = {.row = copy_row};
    return map_keep(rows_new(job, &ops, picture->width, picture->height, picture->channels, NULL, 0,
                             picture, sizeof *picture));
}
