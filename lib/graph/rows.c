#include "graph/rows.h"

/* Neighbouring strips both compute the inline rows between them. Past this, storing is cheaper. */
enum { LARGEST_INLINE_WINDOW = 17 };

/*
 * Inline rows are computed again for each window that reads them, so the work could double with
 * each operation of a chain. Rows that would take more cursors than this are stored.
 */
enum { LARGEST_INLINE_SIZE = 256 };

bool rows_check_job(pyr_job *job, const struct rows *rows)
{
    if (!rows)
        return job && job_internal_error(job, "an operation lacks an input");
    job_check_owner(rows->job, job, "an image");
    return job && job_check_owner(job, rows->job, "an image");
}

struct rows *rows_new(pyr_job *job, const struct rows_ops *ops, size_t width, size_t height,
                      size_t channels, const struct link *input, size_t inputs, const void *state,
                      size_t state_size)
{
    struct rows *rows = job_alloc(job, 1, sizeof *rows);
    struct link *links = job_copy(job, input, inputs * sizeof *input);
    void *own_state = job_copy(job, state, state_size);
    if (!rows || !links || !own_state)
        return NULL;
    size_t inline_size = 1;
    for (size_t i = 0; i < inputs; i++) {
        if (!rows_check_job(job, input[i].from))
            return NULL;
        if (input[i].window > LARGEST_INLINE_WINDOW)
            rows_store(input[i].from);
        inline_size += input[i].from->stored ? 1 : input[i].from->inline_size;
    }
    *rows = (struct rows){.job = job,
                          .width = width,
                          .height = height,
                          .channels = channels,
                          .stride = plane_stride(width),
                          .row_bytes = plane_stride(width) * channels * sizeof(float),
                          .ops = ops,
                          .state = own_state,
                          .input = links,
                          .inputs = inputs,
                          .stored = !ops->row || inline_size > LARGEST_INLINE_SIZE,
                          .scope = job->scope,
                          .inline_size = inline_size};
    return rows;
}

struct rows *rows_like(const struct rows *like, const struct rows_ops *ops, size_t channels,
                       const struct link *input, size_t inputs, const void *state,
                       size_t state_size)
{
    return like ? rows_new(like->job, ops, like->width, like->height, channels, input, inputs,
                           state, state_size)
                : NULL;
}

struct rows *rows_from(struct rows *in, const struct rows_ops *ops, size_t channels,
                       const void *state, size_t state_size)
{
    return rows_like(in, ops, in && channels == SAME_CHANNELS ? in->channels : channels,
                     &(struct link){in, 0}, 1, state, state_size);
}

struct rows *rows_store(struct rows *rows)
{
    if (rows)
        rows->stored = true;
    return rows;
}

struct rows *rows_store_eagerly(struct rows *rows)
{
    if (rows)
        rows->eager = true;
    return rows_store(rows);
}

struct rows *rows_of_bytes(struct rows *rows, size_t row_bytes)
{
    if (rows)
        rows->row_bytes = row_bytes;
    return rows;
}

struct rows *rows_with_scratch(struct rows *rows, size_t bytes)
{
    if (rows)
        rows->scratch = bytes;
    return rows;
}

struct span reach_same_rows(const struct rows *rows, size_t input, struct span span)
{
    (void)rows, (void)input;
    return span;
}
