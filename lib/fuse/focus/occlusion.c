/*
 * A wide lens sees round a near thing. So the frames that are focused behind it show the background
 * through it, often with more contrast than the thing has itself, and the sharpest frame is the
 * wrong one. At such a place the fine energy has two peaks (peaks.c), and the nearer must win.
 *
 * The cells vote on which end of the stack is near. A background is dimmed where it shows through
 * something, so most of its energy lies beside the cells that have two peaks. A near thing is not,
 * and its outline lies among them.
 *
 * Hairs, and the rims of blurred highlights, give second peaks too, and hide nothing. So the front
 * grows only from seeds that lie inside a surface, and ends at its outline.
 */
#include "fuse/focus/peaks.h"
#include "measure/small_picture.h"

/* Radii, in cells. An edge's energy spreads SPILL cells from it. */
enum { SPILL = 2, SURFACE = 3, OUTLINE = 6, GROWTH = 12, VOTE_RADIUS = 16 };
enum { VOTE_STEP = 4, FEWEST_SEEDS = 12, WIDEST_HOLE = 10 };

/*
 * These were measured on made stacks of a photograph, behind stalks 10 to 80 pixels wide and behind
 * 90 hairs. There the right end leads by over 0.9. In a real stack of a diamond ring, whose
 * sparkles hide nothing, the wrong one leads by 0.34.
 */
static const float least_lead = 0.5F;
static const float voter_prominence = 5; /* of both peaks, over the cell's least energy */
static const float least_texture = 1.5F; /* times the noise */
static const float most_unevenness = 8;  /* between hairs the energy falls more steeply */
static const float least_outline = 10;   /* times the surface's energy; dense fur has no outline */
static const float least_seeded = 0.12F; /* the share of seeds among the cells with two peaks */
static const float least_growth = 0.3F;  /* of the seed's energy */

/* ---- Which end is near ---- */

static bool at_one_depth(const struct focus_peaks *p, struct peak a, struct peak b)
{
    const size_t apart = a.frame > b.frame ? a.frame - b.frame : b.frame - a.frame;
    return apart <= 1 + p->frames / 16;
}

static bool may_vote(const struct cell *cell)
{
    return cell->peaks > 1 &&
           fminf(cell->end[0].energy, cell->end[1].energy) > voter_prominence * cell->least;
}

/* Of the energy near a cell at the depth of one of its peaks, the share in cells with two. */
static float share_in_overlap(const struct focus_peaks *p, size_t x, size_t y, size_t end)
{
    const struct peak own = p->cell[y * p->size.width + x].end[end];
    const struct span xs = span_around(x, VOTE_RADIUS, p->size.width);
    const struct span ys = span_around(y, VOTE_RADIUS, p->size.height);
    float sum[2] = {0, own.energy};
    for (size_t v = ys.first; v < ys.end; v += 2)
        for (size_t u = xs.first; u < xs.end; u += 2) {
            const struct cell *cell = &p->cell[v * p->size.width + u];
            if (at_one_depth(p, own, cell->end[end]))
                sum[may_vote(cell)] += cell->end[end].energy;
        }
    return sum[1] / (sum[0] + sum[1]);
}

/* From 1 if the first frame is the nearest, to -1 if the last is. */
static float vote(const struct focus_peaks *p)
{
    float lead = 0, total = 0;
    for (size_t y = 0; y < p->size.height; y += VOTE_STEP)
        for (size_t x = 0; x < p->size.width; x += VOTE_STEP)
            if (may_vote(&p->cell[y * p->size.width + x])) {
                const float more = share_in_overlap(p, x, y, 0) - share_in_overlap(p, x, y, 1);
                lead += more;
                total += fabsf(more);
            }
    return total > 0 ? lead / total : 0;
}

/* ---- The surfaces in front ---- */

/* Whether the cells within a radius all have a peak at one end that is at this cell's depth. */
static bool is_surface(const struct focus_peaks *p, size_t x, size_t y, size_t near, size_t radius)
{
    const struct peak own = p->cell[y * p->size.width + x].end[near];
    const struct span xs = span_around(x, radius, p->size.width),
                      ys = span_around(y, radius, p->size.height);
    for (size_t v = ys.first; v < ys.end; v++)
        for (size_t u = xs.first; u < xs.end; u++) {
            const struct peak other = p->cell[v * p->size.width + u].end[near];
            if (!(other.energy > least_texture * p->noise) || !at_one_depth(p, own, other))
                return false;
        }
    return true;
}

static struct range energy_around(const struct focus_peaks *p, size_t x, size_t y, size_t near,
                                  size_t radius)
{
    const struct span xs = span_around(x, radius, p->size.width),
                      ys = span_around(y, radius, p->size.height);
    struct range range = {INFINITY, -INFINITY};
    for (size_t v = ys.first; v < ys.end; v++)
        for (size_t u = xs.first; u < xs.end; u++) {
            const float energy = p->cell[v * p->size.width + u].end[near].energy;
            range.least = energy < range.least ? energy : range.least;
            range.greatest = energy > range.greatest ? energy : range.greatest;
        }
    return range;
}

static bool is_seed(const struct focus_peaks *p, size_t x, size_t y, size_t near)
{
    const struct cell *cell = &p->cell[y * p->size.width + x];
    if (cell->peaks < 2 || !is_surface(p, x, y, near, SURFACE))
        return false;
    const struct range close = energy_around(p, x, y, near, SPILL);
    return close.greatest < most_unevenness * close.least &&
           energy_around(p, x, y, near, OUTLINE).greatest > least_outline * cell->end[near].energy;
}

/* Stray seeds among hairs would spread over all of them. */
static bool has_company(const struct focus_peaks *p, const bool *seed, size_t x, size_t y)
{
    const struct span xs = span_around(x, GROWTH, p->size.width),
                      ys = span_around(y, GROWTH, p->size.height);
    size_t seeds = 0, overlap = 0;
    for (size_t v = ys.first; v < ys.end; v++)
        for (size_t u = xs.first; u < xs.end; u++) {
            seeds += seed[v * p->size.width + u];
            overlap += p->cell[v * p->size.width + u].peaks > 1;
        }
    return seeds >= FEWEST_SEEDS && (float)seeds > least_seeded * (float)overlap;
}

struct growth {
    uint32_t cell;
    float least; /* energy that it may grow into */
};

/* Breadth first from the `count` cells in the queue, which has room for all. */
static void grow(const struct focus_peaks *p, size_t near, float *front, struct growth *queue,
                 size_t count)
{
    const size_t width = p->size.width;
    for (size_t next = 0, step = 0; step < GROWTH; step++)
        for (const size_t end = count; next < end; next++) {
            const struct growth from = queue[next];
            const struct span xs = span_around(from.cell % width, 1, width);
            const struct span ys = span_around(from.cell / width, 1, p->size.height);
            for (size_t y = ys.first; y < ys.end; y++)
                for (size_t x = xs.first; x < xs.end; x++) {
                    const struct peak peak = p->cell[y * width + x].end[near];
                    if (front[y * width + x] > 0 || peak.energy < from.least ||
                        !is_surface(p, x, y, near, SPILL))
                        continue;
                    front[y * width + x] = (float)peak.frame + 1;
                    queue[count++] = (struct growth){(uint32_t)(y * width + x), from.least};
                }
        }
}

/*
 * Where the background is so strong that it shows in every frame, there is no valley, and the front
 * has a hole. Those along one line of cells are closed. A true gap is smooth in the near frame.
 */
static void close_holes(const struct focus_peaks *p, float *front, size_t first, size_t count,
                        size_t stride)
{
    for (size_t start = 0, end = 0; start < count; start = end + 1) {
        bool is_hole = true;
        for (end = start; end < count && !(front[first + end * stride] > 0); end++)
            is_hole = is_hole && p->cell[first + end * stride].least > least_texture * p->noise;
        const float before = start ? front[first + (start - 1) * stride] : 0;
        const float after = end < count ? front[first + end * stride] : before;
        if (is_hole && end - start <= WIDEST_HOLE && (!start || fabsf(after - before) <= 1))
            for (size_t i = start; i < end; i++)
                front[first + i * stride] = after;
    }
}

struct small_picture find_front(struct focus_peaks *p, size_t *halvings)
{
    const size_t width = p->size.width, area = width * p->size.height;
    const float lead = vote(p);
    if (!(fabsf(lead) > least_lead))
        return (struct small_picture){0};
    const size_t near = lead < 0;
    const struct small_picture front = small_picture_new(p->job, p->size, 1);
    bool *seed = job_alloc(p->job, area, sizeof *seed);
    struct growth *queue = job_alloc(p->job, area, sizeof *queue);
    if (!job_ok(p->job))
        return (struct small_picture){0};
    for (size_t i = 0; i < area; i++)
        seed[i] = is_seed(p, i % width, i / width, near);
    size_t count = 0;
    for (size_t i = 0; i < area; i++)
        if (seed[i] && has_company(p, seed, i % width, i / width)) {
            front.samples[i] = (float)p->cell[i].end[near].frame + 1;
            queue[count++] =
                (struct growth){(uint32_t)i, least_growth * p->cell[i].end[near].energy};
        }
    grow(p, near, front.samples, queue, count);
    for (size_t y = 0; y < front.height; y++)
        close_holes(p, front.samples, y * width, width, 1);
    for (size_t x = 0; x < width; x++)
        close_holes(p, front.samples, x, front.height, width);
    *halvings = p->halvings;
    return count ? front : (struct small_picture){0};
}
