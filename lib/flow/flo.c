/* Middlebury's format: "PIEH", the width and the height, and then x and y for each pixel. */
#include "core/bytes.h"
#include "file/output.h"
#include "flow/flow.h"
#include "graph/scheduler.h"
#include "ops/ops.h"

static void write_strip(struct cursor *cursor, struct span span, void *unused)
{
    struct output *const *out = cursor->rows->state;
    const struct cursor *bytes = cursor->input[0];
    (void)unused;
    for (size_t y = span.first; y < span.end; y++)
        if (!output_write(*out, cursor_row(cursor->input[0], y), bytes->rows->row_bytes))
            return;
}

bool pyr_write_flo(const pyr_image *flow, const char *path)
{
    static const struct rows_ops ops = {
        .strip = write_strip, .reach = reach_same_rows, .serial = true};
    const struct layout layout = {.channels = 2, .type = PYR_DEPTH_FLOAT};
    struct rows *bytes = rows_store(rows_pack(field_of(flow), &layout, false));
    struct output *out = bytes ? output_open(bytes->job, path, CONTENT_BINARY) : NULL;
    if (!out)
        return false;
    uint8_t header[12] = {'P', 'I', 'E', 'H'};
    store_number(header + 4, 4, false, bytes->width);
    store_number(header + 8, 4, false, bytes->height);
    struct rows *sink =
        rows_like(bytes, &ops, 0, &(struct link){bytes, 1}, 1, &out, sizeof(struct output *));
    return output_write(out, header, sizeof header) && graph_run(bytes->job, &sink, 1) &&
           output_finish(out);
}
