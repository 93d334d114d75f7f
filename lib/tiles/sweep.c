/*
 * One pass down all levels. Tiles are encoded in small groups, on any thread. A single serial sink
 * takes the groups in an order that the picture's size alone decides, so a file's bytes do not
 * depend on the threads, and no level can run ahead and pile up rows.
 *
 * The sink moves down in steps, one for each group of level 0. At each it waits for the rows of
 * every level that lie above it. A row of tiles falls due once its pixels are there, a group at a
 * time, while the next row's are computed. So two rows of level 0's tiles are held, and about one
 * of each other level's.
 */
#include "graph/scheduler.h"
#include "tiles/tiles.h"

enum { GROUP_PIXELS = 1 << 18 };

/* A level's row needs level 0 up to so many of its rows further down: a strip, and the filter. */
enum { BOX_LAG = 1, LANCZOS_LAG = 10 };

struct level_sweep {
    const struct tile_layout *layout;
    size_t level;
    size_t columns;  /* of tiles */
    size_t together; /* tiles in a group; the last of a row may have fewer */
    size_t across;   /* groups in a row */
    size_t groups;
    size_t *due; /* the step of each */
};

struct sweep {
    const struct tile_layout *layout;
    struct level_sweep level[MOST_TILE_LEVELS];
};

/* An encoded group is the size of each tile, and then their bytes. */
static size_t sizes_room(const struct level_sweep *s)
{
    return s->together * sizeof(size_t);
}

static struct span group_columns(const struct level_sweep *s, size_t group)
{
    const size_t first = group % s->across * s->together;
    return (struct span){first, min_size(first + s->together, s->columns)};
}

/* The pixels of tile `index` along a side. */
static struct span tile_span(const struct tile_pyramid *pyramid, size_t index, size_t side)
{
    const size_t start = index * pyramid->side;
    return (struct span){start - min_size(start, pyramid->overlap),
                         min_size(start + pyramid->side + pyramid->overlap, side)};
}

static void encode_group(struct cursor *cursor, struct span span, void *out)
{
    const struct level_sweep *s = cursor->rows->state;
    const struct tile_layout *layout = s->layout;
    const struct tile_pyramid *pyramid = layout->pyramid;
    const struct page *page = &pyramid->page[s->level];
    const struct span columns = group_columns(s, span.first);
    struct tile tile = {.level = s->level, .row = span.first / s->across};
    const struct span y = tile_span(pyramid, tile.row, page->height);
    size_t *size = out;
    uint8_t *data = (uint8_t *)out + sizes_room(s);
    for (tile.column = columns.first; tile.column < columns.end && job_ok(cursor->rows->job);
         tile.column++) {
        const struct span x = tile_span(pyramid, tile.column, page->width);
        tile.page = (struct page){.width = layout->pads ? pyramid->side : x.end - x.first,
                                  .height = layout->pads ? pyramid->side : y.end - y.first,
                                  .layout = page->layout};
        tile.rows = (struct page_rows){
            cursor->input[0], x.first, y.first,
            tile.page.width,  y.end,   (uint8_t *)cursor->scratch + layout->room.scratch};
        *size = layout->encode(layout, &tile, cursor->scratch, data);
        data += *size++;
    }
}

static struct span group_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct level_sweep *s = rows->state;
    return tile_span(s->layout->pyramid, span.first / s->across, rows->input[input].from->height);
}

static struct rows *encoded_groups(const struct level_sweep *s)
{
    static const struct rows_ops ops = {.strip = encode_group, .reach = group_reach};
    const struct tile_layout *layout = s->layout;
    struct rows *bytes = layout->pyramid->bytes[s->level];
    struct rows *rows =
        rows_new(bytes->job, &ops, 1, s->groups, 0, &(struct link){bytes, 2}, 1, s, sizeof *s);
    if (rows)
        rows->strip_rows = 1;
    const size_t padded_row = layout->pyramid->side * (bytes->row_bytes / bytes->width);
    return rows_with_scratch(rows_of_bytes(rows, sizes_room(s) + s->together * layout->room.bound),
                             layout->room.scratch + padded_row);
}

static size_t lag_of(const struct tile_pyramid *pyramid, size_t level)
{
    return !level ? 0 : pyramid->lanczos ? LANCZOS_LAG : BOX_LAG;
}

/* `pace` is the steps to a row of level 0's tiles. */
static bool schedule_groups(pyr_job *job, struct level_sweep *s, size_t pace)
{
    const struct tile_pyramid *pyramid = s->layout->pyramid;
    if (!(s->due = job_alloc(job, s->groups, sizeof *s->due)))
        return false;
    for (size_t g = 0; g < s->groups; g++) {
        const size_t bottom = tile_span(pyramid, g / s->across, pyramid->page[s->level].height).end;
        const size_t needed =
            min_size((bottom + lag_of(pyramid, s->level)) << s->level, pyramid->page->height);
        const size_t step =
            ceil_div(needed * pace, pyramid->side) + g % s->across * pace / s->across;
        s->due[g] = g ? max_size(step, s->due[g - 1]) : step;
    }
    return true;
}

static size_t groups_due_before(const struct level_sweep *s, size_t step)
{
    size_t low = 0;
    for (size_t high = s->groups; low < high;) {
        const size_t middle = (low + high) / 2;
        if (s->due[middle] < step)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct span groups_due(const struct level_sweep *s, struct span steps)
{
    return (struct span){groups_due_before(s, steps.first), groups_due_before(s, steps.end)};
}

/* Each level gives the sink two inputs: its groups, and its rows, of which it awaits only one. */
static struct span step_reach(const struct rows *rows, size_t input, struct span steps)
{
    const struct sweep *sweep = rows->state;
    const struct tile_pyramid *pyramid = sweep->layout->pyramid;
    const size_t level = input / 2;
    if (input % 2 == 0)
        return groups_due(&sweep->level[level], steps);
    const size_t above = steps.end * pyramid->side / sweep->level->across >> level;
    const size_t end = above - min_size(above, lag_of(pyramid, level));
    return end && end <= pyramid->page[level].height ? (struct span){end - 1, end}
                                                     : (struct span){0, 0};
}

static bool put_group(const struct level_sweep *s, size_t group, const void *encoded)
{
    const struct span columns = group_columns(s, group);
    const size_t *size = encoded;
    const uint8_t *data = (const uint8_t *)encoded + sizes_room(s);
    for (size_t i = columns.first; i < columns.end; i++, data += *size++)
        if (!s->layout->put(s->layout, s->level, data, *size))
            return false;
    return true;
}

static void take_step(struct cursor *cursor, struct span steps, void *out)
{
    const struct sweep *sweep = cursor->rows->state;
    (void)out;
    for (size_t l = 0; sweep->layout->put && l < sweep->layout->pyramid->levels; l++) {
        const struct span due = groups_due(&sweep->level[l], steps);
        for (size_t g = due.first; g < due.end; g++)
            if (!put_group(&sweep->level[l], g, cursor_row(cursor->input[2 * l], g)))
                return;
    }
}

bool sweep_tiles(const struct tile_layout *layout)
{
    static const struct rows_ops ops = {.strip = take_step, .reach = step_reach, .serial = true};
    const struct tile_pyramid *pyramid = layout->pyramid;
    pyr_job *job = pyramid->plan.image->job;
    struct sweep sweep = {.layout = layout};
    struct link links[2 * MOST_TILE_LEVELS];
    size_t steps = 0;
    for (size_t l = 0; l < pyramid->levels; l++) {
        struct level_sweep *s = &sweep.level[l];
        *s = (struct level_sweep){.layout = layout,
                                  .level = l,
                                  .columns = ceil_div(pyramid->page[l].width, pyramid->side)};
        s->together =
            min_size(max_size(GROUP_PIXELS / (pyramid->side * pyramid->side), 1), s->columns);
        s->across = ceil_div(s->columns, s->together);
        s->groups = s->across * ceil_div(pyramid->page[l].height, pyramid->side);
        if (!schedule_groups(job, s, sweep.level->across))
            return false;
        steps = max_size(steps, s->due[s->groups - 1] + 1);
        links[2 * l] = (struct link){encoded_groups(s), 1};
        links[2 * l + 1] = (struct link){pyramid->bytes[l], 1};
    }
    struct rows *sink =
        rows_new(job, &ops, 1, steps, 0, links, 2 * pyramid->levels, &sweep, sizeof sweep);
    if (sink)
        sink->strip_rows = 1;
    return sink && graph_run(job, &sink, 1);
}
