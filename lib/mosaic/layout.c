/* From the layers' headers alone: the canvas, each layer's place on it, and the size of a cell. */
#include <stdlib.h>

#include "mosaic/mosaic.h"

#define FARTHEST_PLACE (1L << 40) /* so that sums of places and sizes cannot overflow */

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

static bool read_headers(struct mosaic *m)
{
    bool placed = m->options.places, same_size = true;
    m->traits.warned.positions_honoured = true;
    for (size_t i = 0; i < m->count; i++) {
        const pyr_image *picture = pyr_frame(m->frames, i);
        if (!picture || !output_traits_add_any_size(&m->traits, picture))
            return false;
        const struct canvas_position *stated = &picture->metadata.position;
        const struct pyr_place place = m->options.places ? m->options.places[i]
                                       : stated->known   ? (struct pyr_place){stated->x, stated->y}
                                                         : (struct pyr_place){0, 0};
        if (!check_place(m->job, picture->name, place))
            return false;
        m->layer[i] = (struct mosaic_layer){.frame = i,
                                            .x = place.x,
                                            .y = place.y,
                                            .width = picture->width,
                                            .height = picture->height};
        placed = placed || stated->known;
        same_size =
            same_size && picture->width == m->layer->width && picture->height == m->layer->height;
    }
    if (m->count > 1 && !placed && !(same_size && m->traits.alpha))
        job_warn(m->job, NULL, "no layer has a position, so they all lie on top of each other");
    return true;
}

static void find_bounding_box(struct mosaic *m)
{
    ptrdiff_t left = PTRDIFF_MAX, top = PTRDIFF_MAX;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        left = l->x < left ? l->x : left;
        top = l->y < top ? l->y : top;
    }
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        m->width = max_size(m->width, (size_t)(l->x - left) + l->width);
        m->height = max_size(m->height, (size_t)(l->y - top) + l->height);
    }
    m->origin = (struct pyr_place){left, top};
}

static bool choose_canvas(struct mosaic *m)
{
    m->width = m->options.width;
    m->height = m->options.height;
    m->origin = (struct pyr_place){m->options.x, m->options.y};
    if (!m->width)
        find_bounding_box(m);
    return check_place(m->job, "the canvas", m->origin) &&
           job_check_size(m->job, m->options.width ? "the canvas" : "the box round the layers",
                          m->width, m->height);
}

static void place_on_canvas(const struct mosaic *m, struct mosaic_layer *l)
{
    const ptrdiff_t width = (ptrdiff_t)m->width;
    const bool wrap = m->options.wrap;
    l->x -= m->origin.x;
    l->y -= m->origin.y;
    if (wrap)
        l->x = (l->x % width + width) % width;
    l->pixels = (struct window){extent_of(l->x, l->x + (ptrdiff_t)l->width, m->width, wrap),
                                extent_of(l->y, l->y + (ptrdiff_t)l->height, m->height, false)};
    const size_t first = l->x < 0 ? 0 : (size_t)l->x, count = l->pixels.x.count;
    const size_t before_join = count ? min_size(count, m->width - first) : 0;
    l->run[0] = (struct column_run){(size_t)((ptrdiff_t)first - l->x), first, before_join};
    l->run[1] = (struct column_run){before_join, 0, count - before_join};
    if (wrap && l->width > m->width)
        job_warn(m->job, pyr_frame_name(m->frames, l->frame),
                 "is wider than the full turn; only its first %zu columns are used", m->width);
}

static int compare_places(const void *first, const void *second)
{
    const struct mosaic_layer *a = first, *b = second;
    const ptrdiff_t differences[] = {a->y - b->y, a->x - b->x, (ptrdiff_t)(b->width - a->width),
                                     (ptrdiff_t)(b->height - a->height),
                                     (ptrdiff_t)(a->frame - b->frame)};
    for (size_t i = 0; i < COUNT(differences); i++)
        if (differences[i])
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

/* Sorting makes every later stage independent of the order in which the layers were given. */
static bool place_layers(struct mosaic *m)
{
    size_t kept = 0;
    for (size_t i = 0; i < m->count; i++) {
        place_on_canvas(m, &m->layer[i]);
        if (window_area(&m->layer[i].pixels))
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
            widest = max_size(widest, min_size(extent_overlap(&a->pixels.x, &b->pixels.x),
                                               extent_overlap(&a->pixels.y, &b->pixels.y)));
    return widest;
}

/* Cells grow with the layers, as long as a few fit across each overlap; and as memory demands. */
static unsigned choose_shift(const struct mosaic *m)
{
    size_t area = 0, narrowest = SIZE_MAX;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        const size_t overlap = widest_overlap(m, l);
        narrowest = overlap ? min_size(narrowest, overlap) : narrowest;
        area += window_area(&l->pixels);
    }
    unsigned shift = 0;
    while (!m->options.fine_seams && area >> 3 * shift > m->count * PIXELS_AT_FULL_SIZE &&
           (size_t)8 << shift <= narrowest)
        shift++;
    while (area >> 2 * shift > MOST_LAYER_CELLS ||
           m->width * m->height >> 2 * shift > MOST_CANVAS_CELLS)
        shift++;
    return shift < LARGEST_SHIFT ? shift : LARGEST_SHIFT;
}

/* The cells that hold some pixels, and one more on each side. */
static struct extent cells_round(const struct extent *pixels, unsigned shift)
{
    const size_t cells = ceil_div(pixels->size, (size_t)1 << shift);
    const size_t last = pixels->first + pixels->count - 1;
    const size_t last_cell =
        last < pixels->size ? last >> shift : cells + ((last - pixels->size) >> shift);
    return extent_of((ptrdiff_t)(pixels->first >> shift) - 1, (ptrdiff_t)last_cell + 2, cells,
                     pixels->wraps);
}

static struct window window_of_cells(const struct window *pixels, unsigned shift)
{
    return (struct window){cells_round(&pixels->x, shift), cells_round(&pixels->y, shift)};
}

bool mosaic_lay_out(struct mosaic *m)
{
    m->count = m->frames->count;
    if (m->count > NO_LAYER)
        return job_fail(m->job, NULL, "a mosaic can have at most %d layers", NO_LAYER);
    m->layer = job_alloc(m->job, m->count, sizeof *m->layer);
    if (!m->layer || !read_headers(m) || !choose_canvas(m) || !place_layers(m))
        return false;
    m->shift = choose_shift(m);
    const struct window canvas = {{0, m->width, m->width, m->options.wrap},
                                  {0, m->height, m->height, false}};
    m->grid = window_of_cells(&canvas, m->shift);
    for (struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++)
        l->window = window_of_cells(&l->pixels, m->shift);
    return job_ok(m->job);
}

static bool row_has_gap(const struct mosaic *m, size_t y)
{
    for (size_t x = 0, reached = 0; x < m->width; x = reached) {
        for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
            const size_t index = extent_index(&l->pixels.x, x);
            if (index != OUTSIDE && extent_index(&l->pixels.y, y) != OUTSIDE)
                reached = max_size(reached, x + l->pixels.x.count - index);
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
        const size_t below = l->pixels.y.first + l->pixels.y.count;
        found = below < m->height && row_has_gap(m, below);
    }
    return found;
}
