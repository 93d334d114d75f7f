/*
 * Matches the frames of a stack in brightness and colour, by one gain for each channel. Otherwise
 * the brightest frame has the most contrast, and wins where it is not the sharpest.
 *
 * Blur moves light but keeps its sum. So each frame is compared with the one before it in a few
 * large cells, by the ratio of their sums over the cells that agree with the median. The chain of
 * these steps is then referred to the median frame.
 *
 * That holds in linear light, which the samples may be already without saying so. The steps are
 * therefore measured both with the curve undone and as stored, and the cells say which fits. If
 * either finds no step larger than the scatter of its cells, the light was steady.
 */
#include "fuse/focus/focus.h"

#include <string.h>

#include "graph/scheduler.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { LIGHT, STORED, SPACES, VALID = SPACES };
enum { COLOURS = 3 };
enum { SAMPLED_AREA = 1 << 19 };       /* so many pixels of a frame are looked at */
enum { MAP_SIDE = 64, CELL_SIDE = 4 }; /* in samples */
enum { CELLS = (MAP_SIDE / CELL_SIDE) * (MAP_SIDE / CELL_SIDE) };

/* Ratios and their scatter are natural logarithms, of light. */
static const double usual_gamma = 2.2;
static const double steady_range = 0.04; /* two levels of 255; rounding alone gave 0.028 */
static const double least_gain = 0.002, most_gain = 2.08; /* three stops */
static const double most_scatter = 0.25; /* beyond this two frames show different things */
static const double inlier_scatters = 4;
static const double lamp_share = 0.2; /* of the cells */
static const float most_invalid =
    0.02F; /* the share of a sample that is clipped, or newly hidden */

struct frame_brightness {
    double level[SPACES][COLOURS]; /* relative to the first frame; at last, to the median one */
    bool clips;
};

struct chain {
    double scatter;                                          /* summed over all steps */
    double sure[COLOURS], least[COLOURS], greatest[COLOURS]; /* of the steps that exceed theirs */
};

struct flicker {
    const pyr_image *plan;
    struct frame_stack given;
    struct frame_brightness *frame;
    struct chain chain[SPACES];
    size_t space;
    float previous[BRIGHTNESS_MAPS][COLOURS][MAP_SIDE][MAP_SIDE];
};

struct flicker *flicker_new(const struct fusion *f)
{
    struct flicker *flicker = job_alloc(f->plan->job, 1, sizeof *flicker);
    if (flicker) {
        flicker->plan = f->plan;
        flicker->given = f->stack;
        flicker->frame = job_alloc(f->plan->job, f->stack.count, sizeof *flicker->frame);
    }
    return flicker;
}

/* The colours are premultiplied. VALID holds alpha, and the share that is clipped. */
void brightness_maps(const struct flicker *f, struct rows *frame, struct rows *map[BRIGHTNESS_MAPS])
{
    while (frame && frame->width * frame->height > SAMPLED_AREA)
        frame = rows_decimate(frame);
    frame = rows_store(frame);
    map[LIGHT] = rows_colour(rows_premultiply(linear_rows(f->plan, frame)));
    map[STORED] = rows_colour(rows_premultiply(frame));
    const float white = image_has_white(f->plan) ? CLIPPED_LEVEL : INFINITY;
    map[VALID] = rows_join_channels(rows_alpha(frame),
                                    rows_above(rows_greatest_channel(map[STORED]), white));
    for (size_t m = 0; frame && m < BRIGHTNESS_MAPS; m++)
        map[m] = map_reduce(map[m], halvings_to(max_size(frame->width, frame->height), MAP_SIDE),
                            PYR_MIRROR);
}

struct cell {
    double before, now, weight;
};

static void sum_cells(const struct flicker *f, struct rows *const *map, size_t space, size_t c,
                      struct cell cell[CELLS])
{
    for (size_t y = 0; y < map[space]->height; y++)
        for (size_t x = 0; x < map[space]->width; x++) {
            const float alpha = kept_plane(map[VALID], y, 0)[x];
            if (fabsf(alpha - f->previous[VALID][0][y][x]) > most_invalid * alpha ||
                fmaxf(kept_plane(map[VALID], y, 1)[x], f->previous[VALID][1][y][x]) > most_invalid)
                continue;
            struct cell *own = &cell[y / CELL_SIDE * (MAP_SIDE / CELL_SIDE) + x / CELL_SIDE];
            own->before += (double)f->previous[space][c][y][x];
            own->now += (double)kept_plane(map[space], y, c)[x];
        }
}

/*
 * The ratio of dark cells is mostly noise, or light from their neighbours, so they count less. But
 * a lamp must not outvote all the rest.
 */
static void weigh_cells(const struct keyed *list, size_t count, struct cell *cell)
{
    float light[CELLS];
    for (size_t i = 0; i < count; i++) {
        struct cell *own = &cell[list[i].index];
        own->weight = sqrt(own->before * own->now);
        light[i] = (float)own->weight;
    }
    const double most = sorted_quantile(light, count, 1 - lamp_share);
    for (size_t i = 0; i < count; i++)
        cell[list[i].index].weight = fmin(cell[list[i].index].weight, most);
}

static double weighted_median(struct keyed *list, size_t count, const struct cell *cell)
{
    double half = 0;
    for (size_t i = 0; i < count; i++)
        half += cell[list[i].index].weight / 2;
    sort_by_key(list, count);
    size_t i = 0;
    while (i + 1 < count && (half -= cell[list[i].index].weight) > 0)
        i++;
    return list[i].key;
}

struct step {
    double ratio, scatter;
};

static struct step step_between(struct cell cell[CELLS])
{
    struct keyed list[CELLS];
    size_t count = 0;
    for (size_t i = 0; i < CELLS; i++)
        if (cell[i].before > 0 && cell[i].now > 0 && isfinite(cell[i].before * cell[i].now))
            list[count++] = (struct keyed){i, log(cell[i].now / cell[i].before)};
    if (!count)
        return (struct step){0};
    weigh_cells(list, count, cell);
    const double median = weighted_median(list, count, cell);
    for (size_t i = 0; i < count; i++)
        list[i].key = fabs(list[i].key - median);
    const double scatter = weighted_median(list, count, cell);
    struct cell sum = {0};
    for (size_t i = 0; i < count && list[i].key <= inlier_scatters * scatter; i++) {
        sum.before += cell[list[i].index].before;
        sum.now += cell[list[i].index].now;
    }
    return (struct step){log(sum.now / sum.before), scatter};
}

static double gamma_of(size_t space)
{
    return space == STORED ? usual_gamma : 1;
}

static void extend_chain(struct flicker *f, size_t index, struct rows *const *map, size_t space,
                         size_t c)
{
    struct cell cell[CELLS] = {{0}};
    sum_cells(f, map, space, c, cell);
    const struct step step = step_between(cell);
    const double scatter = step.scatter * gamma_of(space);
    const double ratio = scatter > most_scatter ? 0 : step.ratio * gamma_of(space);
    struct chain *chain = &f->chain[space];
    f->frame[index].level[space][c] = f->frame[index - 1].level[space][c] + ratio;
    chain->scatter += scatter;
    chain->sure[c] += fabs(ratio) > scatter ? ratio : 0;
    chain->least[c] = fmin(chain->least[c], chain->sure[c]);
    chain->greatest[c] = fmax(chain->greatest[c], chain->sure[c]);
}

float flicker_add(struct flicker *f, size_t index, struct rows *const map[BRIGHTNESS_MAPS])
{
    const size_t colours = f->given.traits.colours;
    for (size_t space = 0; index && space < SPACES; space++)
        for (size_t c = 0; c < colours; c++)
            extend_chain(f, index, map, space, c);
    for (size_t m = 0; m < BRIGHTNESS_MAPS; m++)
        for (size_t c = 0; c < map[m]->channels; c++)
            for (size_t y = 0; y < map[m]->height; y++)
                memcpy(f->previous[m][c][y], kept_plane(map[m], y, c),
                       map[m]->width * sizeof(float));
    for (size_t y = 0; y < map[VALID]->height; y++)
        for (size_t x = 0; x < map[VALID]->width; x++)
            f->frame[index].clips |= f->previous[VALID][1][y][x] > 0;
    const double level = f->frame[index].level[STORED][colours / 2];
    return (float)exp(fmax(fmin(level, most_gain), -most_gain) / usual_gamma);
}

/* ---- Applying the gains ---- */

static double greatest_level(const struct flicker *f, size_t index, double sign)
{
    double most = -INFINITY;
    for (size_t c = 0; c < f->given.traits.colours; c++)
        most = fmax(most, sign * f->frame[index].level[f->space][c]);
    return most;
}

static struct rows *with_gain(const struct flicker *f, size_t index, struct rows *colour)
{
    if (fmax(greatest_level(f, index, 1), greatest_level(f, index, -1)) < least_gain)
        return colour;
    struct rows *in = f->space == LIGHT ? linear_rows(f->plan, colour) : colour, *out = NULL;
    for (size_t c = 0; c < f->given.traits.colours; c++) {
        const double gain = exp(-f->frame[index].level[f->space][c] / gamma_of(f->space));
        struct rows *channel = rows_scale(rows_take_channels(in, c, 1), (float)gain);
        out = c ? rows_join_channels(out, channel) : channel;
    }
    if (f->space == LIGHT)
        out = rows_redo_curves(out, f->plan->metadata.colour.undone);
    return image_has_white(f->plan) ? rows_clamp(out, 1) : out;
}

/* The nearest frame that is no brighter than the median one; or else the frame itself. */
static size_t darker_frame(const struct flicker *f, size_t index)
{
    for (size_t distance = 0; distance < f->given.count; distance++) {
        if (distance <= index && greatest_level(f, index - distance, 1) < steady_range / 2)
            return index - distance;
        if (index + distance < f->given.count &&
            greatest_level(f, index + distance, 1) < steady_range / 2)
            return index + distance;
    }
    return index;
}

/* A gain would turn clipped highlights grey, so they are raised to those of a darker frame. */
static struct rows *matched_frame(const struct flicker *f, size_t index)
{
    struct rows *frame = frame_rows(&f->given, index), *colour = rows_colour(frame);
    struct rows *matched = with_gain(f, index, colour);
    if (matched == colour)
        return frame;
    const size_t other = f->frame[index].clips ? darker_frame(f, index) : index;
    if (other != index) {
        struct rows *darker = frame_rows(&f->given, other);
        darker = rows_multiply(with_gain(f, other, rows_colour(darker)), rows_alpha(darker));
        struct rows *clipped =
            rows_scale(rows_offset(colour, -CLIPPED_LEVEL), 2 / (1 - CLIPPED_LEVEL));
        matched = rows_mix(matched, rows_max(matched, darker), rows_clamp(clipped, 1));
    }
    return rows_store(f->given.traits.alpha ? rows_join_channels(matched, rows_alpha(frame))
                                            : matched);
}

static void matched_rows(const void *state, struct span indices, struct rows **rows)
{
    for (size_t i = indices.first; i < indices.end; i++)
        *rows++ = matched_frame(state, i);
}

static bool is_steady(const struct chain *chain)
{
    for (size_t c = 0; c < COLOURS; c++)
        if (chain->greatest[c] - chain->least[c] > steady_range)
            return false;
    return true;
}

void remove_flicker(struct flicker *f, struct frame_stack *stack)
{
    if (is_steady(&f->chain[LIGHT]) || is_steady(&f->chain[STORED]))
        return;
    f->space = f->chain[STORED].scatter < f->chain[LIGHT].scatter ? STORED : LIGHT;
    float *levels = job_alloc(f->plan->job, stack->count, sizeof *levels);
    for (size_t c = 0; levels && c < stack->traits.colours; c++) {
        for (size_t i = 0; i < stack->count; i++)
            levels[i] = (float)-f->frame[i].level[f->space][c];
        const double median = -(double)sorted_quantile(levels, stack->count, 0.5); /* the lower */
        for (size_t i = 0; i < stack->count; i++) {
            double *level = &f->frame[i].level[f->space][c];
            *level = fmax(fmin(*level - median, most_gain), -most_gain);
        }
    }
    stack->get_rows = matched_rows;
    stack->state = f;
}
