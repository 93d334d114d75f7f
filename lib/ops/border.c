#include "ops/border.h"

ptrdiff_t border_index(ptrdiff_t i, size_t n, enum pyr_border border)
{
    const ptrdiff_t last = (ptrdiff_t)n - 1;
    if (i >= 0 && i <= last)
        return i;
    if (border == PYR_ZERO)
        return -1;
    if (border == PYR_WRAP)
        return (ptrdiff_t)wrapped(i, n);
    if (border == PYR_REPLICATE || !last)
        return i < 0 ? 0 : last;
    i = (ptrdiff_t)wrapped(i, 2 * n - 2);
    return i <= last ? i : 2 * last - i;
}

struct span border_span(ptrdiff_t first, ptrdiff_t last, size_t n, enum pyr_border border)
{
    if (first >= 0 && last < (ptrdiff_t)n)
        return (struct span){(size_t)first, (size_t)last + 1};
    struct span span = {n, 0};
    for (ptrdiff_t i = first; i <= last && (span.first > 0 || span.end < n); i++) {
        const ptrdiff_t index = border_index(i, n, border);
        if (index >= 0)
            span = (struct span){min_size(span.first, (size_t)index),
                                 max_size(span.end, (size_t)index + 1)};
    }
    return span;
}

static float sample_at(const float *line, ptrdiff_t i, size_t n, enum pyr_border border)
{
    const ptrdiff_t index = border_index(i, n, border);
    return index < 0 ? 0 : line[index];
}

void border_fill(float *line, size_t n, size_t left, size_t right, enum pyr_border border)
{
    for (ptrdiff_t i = -(ptrdiff_t)left; i < 0; i++)
        line[i] = sample_at(line, i, n, border);
    for (size_t i = n; i < n + right; i++)
        line[i] = sample_at(line, (ptrdiff_t)i, n, border);
}

const float *border_row(struct cursor *source, ptrdiff_t y, enum pyr_border border)
{
    const ptrdiff_t index = border_index(y, source->rows->height, border);
    return index < 0 ? cursor_zeros(source) : cursor_row(source, (size_t)index);
}

void border_rows(struct cursor *source, ptrdiff_t first, size_t count, enum pyr_border border,
                 const float **rows)
{
    for (size_t k = 0; k < count; k++)
        rows[k] = border_row(source, first + (ptrdiff_t)k, border);
}
