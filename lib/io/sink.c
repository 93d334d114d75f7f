/*
 * Writing a page takes two steps of the graph. If the encoder compresses, the first turns each
 * strip into a chunk of bytes, on any thread. The second is serial, and writes the chunks in order.
 */
#include "io/write.h"

#include "ops/ops.h"

/* One compressed strip. The compressing step has one such "row" for each strip of the page. */
struct chunk {
    size_t size;
    uint8_t data[];
};

struct writing {
    struct sink sink;
    size_t chunk_rows; /* 0 if the format does not compress */
};

static struct span chunk_span(const struct writing *w, struct span chunks)
{
    return (struct span){chunks.first * w->chunk_rows,
                         min_size(chunks.end * w->chunk_rows, w->sink.page.height)};
}

static void compress_strip(struct cursor *cursor, struct span chunks, void *out)
{
    const struct writing *w = cursor->rows->state;
    const struct encoder *encoder = w->sink.encoder;
    struct chunk *chunk = out;
    const struct page_rows rows = {.cursor = cursor->input[0], .width = w->sink.page.width};
    chunk->size = encoder->compress(encoder, &w->sink.page, &rows, chunk_span(w, chunks),
                                    cursor->scratch, chunk->data);
}

static struct span compress_reach(const struct rows *rows, size_t input, struct span chunks)
{
    const struct span span = chunk_span(rows->state, chunks);
    (void)input;
    return (struct span){span.first - (span.first > 0), span.end};
}

static struct rows *compress(struct writing *w, struct rows *bytes)
{
    static const struct rows_ops ops = {.strip = compress_strip, .reach = compress_reach};
    struct strip_plan plan = {0};
    w->sink.encoder->plan_strips(w->sink.encoder, &w->sink.page, &plan);
    w->chunk_rows = max_size(plan.rows, 1);
    struct rows *chunks = rows_new(bytes->job, &ops, 1, ceil_div(bytes->height, w->chunk_rows), 0,
                                   &(struct link){bytes, 2}, 1, w, sizeof *w);
    if (chunks)
        chunks->strip_rows = 1;
    return rows_with_scratch(rows_of_bytes(chunks, sizeof(struct chunk) + plan.bound),
                             plan.scratch);
}

static bool put(const struct writing *w, struct cursor *source, struct span span)
{
    if (w->chunk_rows) {
        const struct chunk *chunk = cursor_row(source, span.first);
        return encoder_put(w->sink.encoder, &w->sink.page, chunk_span(w, span), chunk->data,
                           chunk->size);
    }
    /* Rows of one stored strip are adjacent, and go in one write. */
    const struct rows *rows = source->rows;
    for (struct span part = {span.first, span.first}; part.end < span.end; part.first = part.end) {
        part.end = min_size(round_up(part.first + 1, rows->strip_rows), span.end);
        if (!encoder_put(w->sink.encoder, &w->sink.page, part, cursor_row(source, part.first),
                         (part.end - part.first) * rows->row_bytes))
            return false;
    }
    return true;
}

static void write_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct writing *w = cursor->rows->state;
    const struct sink *sink = &w->sink;
    struct encoder *encoder = sink->encoder;
    (void)out;
    if (!encoder->out)
        encoder->out = output_open(encoder->job, sink->path, CONTENT_BINARY);
    if (!encoder->out || (!span.first && !encoder->begin(encoder, &sink->page)) ||
        !put(w, cursor->input[0], span) || span.end < cursor->rows->height)
        return;
    if ((!encoder->end || encoder->end(encoder, &sink->page)) && sink->closes)
        sink_close(encoder);
}

bool sink_close(struct encoder *encoder)
{
    return (!encoder->finish || encoder->finish(encoder)) && output_close(encoder->out);
}

struct rows *sink_page(const struct sink *sink, struct rows *bytes, struct rows *after)
{
    static const struct rows_ops ops = {.strip = write_strip, .serial = true};
    struct writing w = {*sink, 0};
    bytes = rows_orient(bytes, (struct turn){.reverse_y = sink->format->bottom_up});
    if (bytes && sink->encoder->compress)
        bytes = compress(&w, bytes);
    struct rows *rows =
        rows_like(rows_store(bytes), &ops, 0, &(struct link){bytes, 0}, 1, &w, sizeof w);
    if (rows) {
        rows->after = after;
        rows->strip_rows = w.chunk_rows ? 1 : 0;
    }
    return rows;
}
