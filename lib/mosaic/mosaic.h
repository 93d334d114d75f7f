/*
 * What the stages of the mosaic share. The canvas is divided into square cells of 2^shift pixels.
 * Gains, seams and the coarse bands of the blend are all worked out on cells, so full-size pixels
 * are read only twice: to be averaged into cells, and to be written.
 */
#ifndef MOSAIC_MOSAIC_H
#define MOSAIC_MOSAIC_H

#include "frames/frames.h"
#include "mosaic/cell_map.h"
#include "ops/border.h"
#include "pyramid/output_traits.h"

enum { NO_LAYER = PYR_MAX_LAYERS }; /* the owner of an empty cell; owners have 16 bits */
enum { LARGEST_SHIFT = 8 };
enum { DEPTH_UNIT = 3 }; /* of cell.depth, for a step of one cell */

/* A cell's cover grows with its mean alpha. From WHOLE on, none of its pixels is transparent. */
enum { COVER_EMPTY = 0, COVER_WHOLE = 128, COVER_OPAQUE = 255 };

/* What one layer shows in one cell. */
struct cell {
    float colour[3]; /* the mean of the pixels that are not transparent; grey fills all three */
    float slope[2];  /* in brightness: right half minus left, and lower half minus upper */
    uint16_t depth;  /* the distance to the nearest cell that only other layers may own */
    uint8_t cover;
    bool eligible; /* no other layer covers it better, so this one may own it */
};

/* Adjacent columns of a layer that lie side by side on the canvas. */
struct column_run {
    size_t in_layer, on_canvas, count;
};

struct mosaic_layer {
    size_t frame;
    struct rectangle place;   /* of its picture on the canvas */
    struct rectangle pixels;  /* the window of the canvas that it covers */
    struct column_run run[2]; /* the second is for a layer that crosses the join */
    struct rectangle window;  /* its cells, with a margin of one */
    struct cell *cells;
    quad gain;             /* makes its colours match the other layers' */
    struct cell_map field; /* for each cell: a term or factor for each colour, then the weight */
    /* Optional: its full-size rows, and the decoded bytes that are kept for them. */
    struct rows *rows, *decoded;
};

struct mosaic {
    pyr_job *job;
    const pyr_frames *frames;
    struct pyr_mosaic options;
    struct output_traits traits;
    struct grid canvas; /* of pixels */
    struct pyr_place origin;
    bool placed; /* some layer has a position */

    struct mosaic_layer *layer; /* those that reach the canvas, sorted by place */
    size_t count;
    unsigned shift;
    bool reads_reduced; /* some layer's cells come from a reduced copy */
    struct grid grid;   /* of cells */
    uint16_t *owner;    /* for each of them, the index of its layer */
    float exposure;     /* the factor that brings the typical brightness to mid-grey */
    size_t levels;      /* of the blend, counted from full size */
};

static inline quad cell_colour(const struct cell *cell)
{
    return (quad){cell->colour[0], cell->colour[1], cell->colour[2], 0};
}

/* In scene light, layers are corrected by factors. What is added would swamp the sky by the sun. */
static inline bool blends_ratios(const struct mosaic *m)
{
    return image_light(&m->traits.model) == LIGHT_SCENE;
}

/* Layers are always compared at matched gains, but keep their own unless asked. */
static inline quad applied_gain(const struct mosaic *m, const struct mosaic_layer *layer)
{
    return m->options.equalize ? layer->gain : (quad){1, 1, 1, 0};
}

static inline uint16_t *owner_row(const struct mosaic *m, const struct rectangle *w, size_t row)
{
    return m->owner + grid_row(w, row) * m->grid.width;
}

/* A layer's cell at a place on the grid, if the layer fills it. Else NULL. */
static inline const struct cell *whole_cell(const struct mosaic *m,
                                            const struct mosaic_layer *layer, size_t x, size_t y)
{
    const struct rectangle *w = &layer->window;
    const size_t column = window_column(&m->grid, w, x), row = y - (size_t)w->y;
    if (column == OUTSIDE || row >= w->height)
        return NULL;
    const struct cell *cell = &layer->cells[row * w->width + column];
    return cell->cover >= COVER_WHOLE ? cell : NULL;
}

/* Where a column of the canvas lies in a layer's window, in pixels. */
static inline size_t pixel_in_window(const struct mosaic *m, const struct mosaic_layer *layer,
                                     size_t x)
{
    const size_t cell = window_column(&m->grid, &layer->window, x >> m->shift);
    return (cell << m->shift) + x % ((size_t)1 << m->shift);
}

/* A layer's picture in the mosaic's colours, to be read afresh. */
const pyr_image *mosaic_picture(const struct mosaic *m, const struct mosaic_layer *layer);

/* The stages, in order. Each returns whether the job is still sound. */
bool mosaic_lay_out(struct mosaic *m);       /* from the headers: canvas, layers and cell size */
bool mosaic_average_cells(struct mosaic *m); /* reads the layers into their cells */
bool mosaic_check_cover(const struct mosaic *m); /* opaque layers that differ need positions */
bool mosaic_split_middle(struct mosaic *m); /* gives each cell an owner, and chooses the levels */
bool mosaic_match_gains(struct mosaic *m);
bool mosaic_cut_seams(struct mosaic *m);   /* moves the seams to where the layers agree */
bool mosaic_blend_bands(struct mosaic *m); /* replaces each layer's cells by its field */

/* Whether the layers' rectangles leave any pixel of the canvas uncovered. */
bool mosaic_has_gaps(const struct mosaic *m);

/* The mosaic's colour and alpha. The first call releases the decoded bytes that were kept. */
struct rows *mosaic_render(struct mosaic *m);

/* ---- One alpha-expansion move, in which the label alpha is one layer ---- */

struct expansion {
    unsigned shift;  /* a block has 2^shift cells each way */
    bool everywhere; /* else only the blocks near the layer's own cells may change owner */
    bool threaded;   /* it is called between runs, and builds its graph in two parallel runs */
};

/* Changes owners within the layer's window only. Fails by failing the job. */
void expand_layer(const struct mosaic *m, size_t index, struct expansion how);

#endif
