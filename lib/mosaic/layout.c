/* From the layers' headers alone: the canvas, each layer's place on it, and the size of a cell. */
#include <stdlib.h>

#include "core/buffer.h"
#include "core/order.h"
#include "geometry/motion.h"
#include "mosaic/mosaic.h"

#define FARTHEST_PLACE (1L << 40) /* so that sums of places and sizes cannot overflow */

#define REGISTERED 0.9 /* the least correlation of layers that belong on each other */

/* Limits on the cells of all layers and of the canvas, which keep them to some hundred MiB. */
enum { MOST_LAYER_CELLS = 12 << 20, MOST_CANVAS_CELLS = 32 << 20 };

/* A layer of this many pixels has cells of one. Their side doubles for 8 times the pixels. */
enum { PIXELS_AT_FULL_SIZE = 1 << 16 };

static bool check_place(pyr_job *job, const char *name, struct pyr_place place)
{
    return (place.x >= -FARTHEST_PLACE && place.x <= FARTHEST_PLACE && place.y >= -FARTHEST_PLACE &&
            place.y <= FARTHEST_PLACE) ||
           job_fail(job, name, "the position %ld,%ld is too far out", place.x, place.y);
}

static bool fail_as_unplaced(const struct mosaic *m)
{
    return job_fail(m->job, NULL,
                    "no layer has a position, so they would all lie on top of each other; place "
                    "them, or have pyr-stitch find their places");
}

static bool is_opaque(const struct mosaic_layer *l)
{
    for (size_t i = 0; i < rectangle_area(l->window); i++)
        if (l->cells[i].cover != COVER_OPAQUE)
            return false;
    return true;
}

/* Whether the brightness of two layers of one size correlates, as they lie. */
static bool are_registered(const struct mosaic_layer *a, const struct mosaic_layer *b)
{
    const size_t area = rectangle_area(a->window);
    double p = 0, q = 0, pp = 0, qq = 0, pq = 0;
    for (size_t i = 0; i < area; i++) {
        const double u = a->cells[i].colour[1], v = b->cells[i].colour[1];
        p += u, q += v, pp += u * u, qq += v * v, pq += u * v;
    }
    const double n = (double)area;
    return n * pq - p * q > REGISTERED * sqrt(fabs((n * pp - p * p) * (n * qq - q * q)));
}

bool mosaic_check_cover(const struct mosaic *m)
{
    const struct mosaic_layer *before = NULL;
    for (size_t i = 0; !m->placed && !m->options.width && i < m->count; i++) {
        if (!is_opaque(&m->layer[i]))
            continue;
        if (before && !are_registered(before, &m->layer[i]))
            return fail_as_unplaced(m);
        before = &m->layer[i];
        buffer_page_out_all(m->job);
    }
    return true;
}

static bool read_headers(struct mosaic *m)
{
    bool same_size = true;
    m->placed = m->options.places;
    m->traits.positions_may_differ = true;
    for (size_t i = 0; i < m->count; i++) {
        const pyr_image outline = frame_add_traits(m->frames, i, &m->traits), *picture = &outline;
        if (!outline.job)
            return false;
        const struct canvas_position *stated = &picture->metadata.position;
        const struct pyr_place place = m->options.places ? m->options.places[i]
                                       : stated->known   ? (struct pyr_place){stated->x, stated->y}
                                                         : (struct pyr_place){0, 0};
        if (!check_place(m->job, picture->name, place))
            return false;
        m->layer[i] = (struct mosaic_layer){
            .frame = i, .place = {place.x, place.y, picture->width, picture->height}};
        m->placed = m->placed || stated->known;
        same_size = same_size && picture->width == m->layer->place.width &&
                    picture->height == m->layer->place.height;
    }
    return m->count == 1 || m->placed || (same_size && m->traits.alpha) || fail_as_unplaced(m);
}

static bool choose_canvas(struct mosaic *m)
{
    struct rectangle box = {m->options.x, m->options.y, m->options.width, m->options.height};
    for (size_t i = 0; i < m->count && !m->options.width; i++)
        box = rectangle_union(box, m->layer[i].place);
    m->canvas = (struct grid){box.width, box.height, m->options.wrap};
    m->origin = (struct pyr_place){box.x, box.y};
    return check_place(m->job, "the canvas", m->origin) &&
           job_check_size(m->job, m->options.width ? "the canvas" : "the box round the layers",
                          box.width, box.height);
}

static void place_on_canvas(const struct mosaic *m, struct mosaic_layer *l)
{
    const bool wrap = m->options.wrap;
    l->place.x -= m->origin.x;
    l->place.y -= m->origin.y;
    if (wrap)
        l->place.x = (ptrdiff_t)wrapped(l->place.x, m->canvas.width);
    l->pixels = grid_window(&m->canvas, l->place);
    const size_t first = l->place.x < 0 ? 0 : (size_t)l->place.x, count = l->pixels.width;
    const size_t before_join = count ? min_size(count, m->canvas.width - first) : 0;
    l->run[0] = (struct column_run){(size_t)((ptrdiff_t)first - l->place.x), first, before_join};
    l->run[1] = (struct column_run){before_join, 0, count - before_join};
    if (wrap && l->place.width > m->canvas.width)
        job_warn(m->job, pyr_frame_name(m->frames, l->frame),
                 "is wider than the full turn; only its first %zu columns are used",
                 m->canvas.width);
}

static int compare_places(const void *first, const void *second)
{
    const struct mosaic_layer *a = first, *b = second;
    const int orders[] = {compare_numbers((double)a->place.y, (double)b->place.y),
                          compare_numbers((double)a->place.x, (double)b->place.x),
                          compare_numbers((double)b->place.width, (double)a->place.width),
                          compare_numbers((double)b->place.height, (double)a->place.height),
                          compare_numbers((double)a->frame, (double)b->frame)};
    return first_order(orders, COUNT(orders));
}

static struct pyr_outcome outcome_of(const struct mosaic_layer *l)
{
    const struct point centre = centre_of(l->place.width, l->place.height);
    return (struct pyr_outcome){.reason =
                                    rectangle_area(l->pixels) ? NULL : "it lies outside the canvas",
                                .has_place = true,
                                .x = (double)l->place.x + centre.x,
                                .y = (double)l->place.y + centre.y};
}

/* Sorting makes every later stage independent of the order in which the layers were given. */
static bool place_layers(struct mosaic *m)
{
    size_t kept = 0;
    for (size_t i = 0; i < m->count; i++) {
        place_on_canvas(m, &m->layer[i]);
        if (m->options.outcomes)
            m->options.outcomes[i] = outcome_of(&m->layer[i]);
        if (rectangle_area(m->layer[i].pixels))
            m->layer[kept++] = m->layer[i];
    }
    m->count = kept;
    qsort(m->layer, m->count, sizeof *m->layer, compare_places);
    return kept || job_fail(m->job, NULL, "no layer lies on the canvas");
}

/* The width in pixels of a layer's widest overlap with another, going by their rectangles. */
static size_t widest_overlap(const struct mosaic *m, const struct mosaic_layer *a)
{
    size_t widest = 0;
    for (const struct mosaic_layer *b = m->layer; b < m->layer + m->count; b++)
        if (b != a)
            widest =
                max_size(widest, min_size(shared_columns(&m->canvas, &a->pixels, &b->pixels),
                                          rectangle_intersection(a->pixels, b->pixels).height));
    return widest;
}

/* Cells grow with the layers, as long as a few fit across each overlap; and as memory demands. */
static unsigned choose_shift(const struct mosaic *m)
{
    size_t area = 0, narrowest = SIZE_MAX;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        const size_t overlap = widest_overlap(m, l);
        narrowest = overlap ? min_size(narrowest, overlap) : narrowest;
        area += rectangle_area(l->pixels);
    }
    unsigned shift = 0;
    while (!m->options.fine_seams && area >> 3 * shift > m->count * PIXELS_AT_FULL_SIZE &&
           (size_t)8 << shift <= narrowest)
        shift++;
    while (area >> 2 * shift > MOST_LAYER_CELLS ||
           m->canvas.width * m->canvas.height >> 2 * shift > MOST_CANVAS_CELLS)
        shift++;
    return shift < LARGEST_SHIFT ? shift : LARGEST_SHIFT;
}

/* The cells that hold some pixels, and one more on each side. */
static struct rectangle window_of_cells(const struct mosaic *m, struct rectangle pixels)
{
    const ptrdiff_t last = rectangle_right(pixels) - 1,
                    past_join = last - (ptrdiff_t)m->canvas.width;
    const ptrdiff_t last_cell =
        past_join < 0 ? last >> m->shift : (ptrdiff_t)m->grid.width + (past_join >> m->shift);
    return grid_window(&m->grid,
                       rectangle_between((pixels.x >> m->shift) - 1, (pixels.y >> m->shift) - 1,
                                         last_cell + 2,
                                         ((rectangle_bottom(pixels) - 1) >> m->shift) + 2));
}

bool mosaic_lay_out(struct mosaic *m)
{
    m->count = m->frames->count;
    if (m->count > PYR_MAX_LAYERS)
        return job_fail(m->job, NULL, "a mosaic can have at most %d layers", PYR_MAX_LAYERS);
    m->layer = job_alloc(m->job, m->count, sizeof *m->layer);
    if (!m->layer || !read_headers(m) || !choose_canvas(m) || !place_layers(m))
        return false;
    m->shift = choose_shift(m);
    const size_t side = (size_t)1 << m->shift;
    m->grid = (struct grid){ceil_div(m->canvas.width, side), ceil_div(m->canvas.height, side),
                            m->canvas.wraps};
    for (struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++)
        l->window = window_of_cells(m, l->pixels);
    return job_ok(m->job);
}

static bool row_has_gap(const struct mosaic *m, size_t y)
{
    for (size_t x = 0, reached = 0; x < m->canvas.width; x = reached) {
        for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
            const size_t index = window_column(&m->canvas, &l->pixels, x);
            if (index != OUTSIDE && y - (size_t)l->pixels.y < l->pixels.height)
                reached = max_size(reached, x + l->pixels.width - index);
        }
        if (reached == x)
            return true;
    }
    return false;
}

/* A gap begins on the first row, or just below a layer. */
bool mosaic_has_gaps(const struct mosaic *m)
{
    bool found = row_has_gap(m, 0);
    for (const struct mosaic_layer *l = m->layer; !found && l < m->layer + m->count; l++) {
        const size_t below = (size_t)rectangle_bottom(l->pixels);
        found = below < m->canvas.height && row_has_gap(m, below);
    }
    return found;
}
