/*
 * A part of a stored level. The level is divided into cells, each a few whole tiles or strips.
 * Those that the part touches are decoded on all threads, and serial rows then copy the part out.
 */
#include <string.h>

#include "io/source.h"

enum { FEWEST_CELL_PIXELS = 1 << 14 };

/* A page in larger blocks than this takes less memory if it is read row by row. */
enum { MOST_BLOCK_PIXELS = 1 << 24 };

struct cell_grid {
    struct source *source;
    const struct stored_level *level;
    struct rectangle part; /* as stored */
    struct size cell;
    struct rectangle touched; /* in cells */
    size_t pixel_bytes;
};

bool source_stored_level(const pyr_image *picture, size_t index, struct stored_level *level)
{
    const struct source *source = picture->source;
    if (!source->decoder->read_part || !source_is_unread(source) ||
        index >= source->first.level_count)
        return false;
    *level = source->first.levels[index];
    if (source->turn.swap) {
        level->size = (struct size){level->size.height, level->size.width};
        level->pitch = (struct point){level->pitch.y, level->pitch.x};
    }
    return index || level->block.width * level->block.height <= MOST_BLOCK_PIXELS;
}

/* The touched cells are counted row by row. */
static struct rectangle cell_rectangle(const struct cell_grid *grid, size_t index)
{
    const struct size cell = grid->cell, size = grid->level->size;
    const size_t x = ((size_t)grid->touched.x + index % grid->touched.width) * cell.width;
    const size_t y = ((size_t)grid->touched.y + index / grid->touched.width) * cell.height;
    return (struct rectangle){(ptrdiff_t)x, (ptrdiff_t)y, min_size(cell.width, size.width - x),
                              min_size(cell.height, size.height - y)};
}

/* The whole blocks that the part touches. */
static struct rectangle touched_blocks(const struct cell_grid *grid)
{
    const struct rectangle part = grid->part;
    const struct size block = grid->level->block;
    const size_t right = round_up((size_t)rectangle_right(part), block.width);
    const size_t bottom = round_up((size_t)rectangle_bottom(part), block.height);
    return rectangle_between(part.x - part.x % (ptrdiff_t)block.width,
                             part.y - part.y % (ptrdiff_t)block.height,
                             (ptrdiff_t)min_size(right, grid->level->size.width),
                             (ptrdiff_t)min_size(bottom, grid->level->size.height));
}

/* Where a pixel of the level lies among the bytes of its cell. */
static size_t offset_in_cell(const struct cell_grid *grid, size_t x, size_t y)
{
    return (y % grid->cell.height * grid->cell.width + x % grid->cell.width) * grid->pixel_bytes;
}

static void decode_cell(struct cursor *cursor, struct span span, void *out)
{
    const struct cell_grid *grid = cursor->rows->state;
    struct decoder *decoder = grid->source->decoder;
    const struct rectangle blocks =
        rectangle_intersection(cell_rectangle(grid, span.first), touched_blocks(grid));
    uint8_t *corner = (uint8_t *)out + offset_in_cell(grid, (size_t)blocks.x, (size_t)blocks.y);
    if (!decoder->read_part(decoder, grid->level, blocks, corner,
                            grid->cell.width * grid->pixel_bytes))
        input_truncated(decoder->in);
}

static size_t first_cell_of_row(const struct cell_grid *grid, size_t y)
{
    const size_t row = ((size_t)grid->part.y + y) / grid->cell.height - (size_t)grid->touched.y;
    return row * grid->touched.width;
}

static void copy_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct cell_grid *grid = cursor->rows->state;
    const size_t right = (size_t)rectangle_right(grid->part);
    uint8_t *out = strip;
    for (size_t y = span.first; y < span.end; y++) {
        size_t index = first_cell_of_row(grid, y);
        for (size_t x = (size_t)grid->part.x, end = 0; x < right; x = end) {
            const uint8_t *cell = cursor_row(cursor->input[0], index++);
            end = min_size(round_up(x + 1, grid->cell.width), right);
            out = mempcpy(out, cell + offset_in_cell(grid, x, (size_t)grid->part.y + y),
                          (end - x) * grid->pixel_bytes);
        }
    }
    if (span.end == cursor->rows->height)
        source_end_rows(grid->source);
}

static struct span copy_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct cell_grid *grid = rows->state;
    (void)input;
    return (struct span){first_cell_of_row(grid, span.first),
                         first_cell_of_row(grid, span.end - 1) + grid->touched.width};
}

/* Small tiles join along their row, and thin strips downward. */
static struct size cell_size(const struct stored_level *level)
{
    const struct size block = level->block;
    const size_t blocks = ceil_div(FEWEST_CELL_PIXELS, block.width * block.height);
    const size_t width = min_size(blocks * block.width, level->size.width);
    const size_t down = width < level->size.width ? 1 : blocks / ceil_div(width, block.width);
    return (struct size){width, min_size(max_size(down, 1) * block.height, level->size.height)};
}

static struct rows *part_bytes(struct source *source, const struct stored_level *level,
                               struct rectangle part)
{
    static const struct rows_ops decode_ops = {.strip = decode_cell};
    static const struct rows_ops copy_ops = {
        .strip = copy_strip, .reach = copy_reach, .serial = true};
    const struct page *page = &source->first;
    const struct size cell = cell_size(level);
    const struct cell_grid grid = {
        .source = source,
        .level = level,
        .part = part,
        .cell = cell,
        .touched =
            rectangle_between(part.x / (ptrdiff_t)cell.width, part.y / (ptrdiff_t)cell.height,
                              (ptrdiff_t)ceil_div((size_t)rectangle_right(part), cell.width),
                              (ptrdiff_t)ceil_div((size_t)rectangle_bottom(part), cell.height)),
        .pixel_bytes = page_row_bytes(page) / page->width};
    const struct rectangle decoded = touched_blocks(&grid);
    job_check_size(source->job, source->name, decoded.width, decoded.height);
    struct rows *cells =
        rows_of_bytes(rows_new(source->job, &decode_ops, 1, rectangle_area(grid.touched), 0, NULL,
                               0, &grid, sizeof grid),
                      cell.width * cell.height * grid.pixel_bytes);
    if (!cells)
        return NULL;
    cells->strip_rows = 1;
    struct rows *rows =
        rows_new(source->job, &copy_ops, part.width, part.height, page->layout.channels,
                 &(struct link){cells, 1}, 1, &grid, sizeof grid);
    if (rows)
        rows->last = rows;
    return rows_of_bytes(rows, part.width * grid.pixel_bytes);
}

static struct rectangle turned_back(struct rectangle r, struct turn turn, struct size stored)
{
    if (turn.swap)
        r = (struct rectangle){r.y, r.x, r.height, r.width};
    if (turn.reverse_x)
        r.x = (ptrdiff_t)stored.width - rectangle_right(r);
    if (turn.reverse_y)
        r.y = (ptrdiff_t)stored.height - rectangle_bottom(r);
    return r;
}

struct rows *source_stored_part(const pyr_image *picture, size_t index, struct rectangle part)
{
    struct source *source = picture->source;
    const struct stored_level *level = &source->first.levels[index];
    source->newest->spent = true;
    struct rows *bytes = part_bytes(source, level, turned_back(part, source->turn, level->size));
    const pyr_image *read = source_picture(source, rows_orient(bytes, source->turn));
    return read ? read->level[0] : NULL;
}
