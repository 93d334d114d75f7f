/* Pyramids as viewers read them. A layout says how a tile is stored; sweep.c orders the work. */
#ifndef TILES_TILES_H
#define TILES_TILES_H

#include "io/write.h"

enum { MOST_TILE_LEVELS = 21 };
_Static_assert(PYR_MAX_SIDE >> (MOST_TILE_LEVELS - 1) == 1, "any picture halves to one pixel");

struct tile_pyramid {
    struct write_plan plan;
    size_t side, overlap;
    bool lanczos, html;
    size_t levels;
    struct page page[MOST_TILE_LEVELS]; /* the finest first */
    struct rows *bytes[MOST_TILE_LEVELS];
};

struct tile {
    size_t level, column, row;
    struct page page; /* its size and layout */
    struct page_rows rows;
};

/* A layout's own structure begins with this. */
struct tile_layout {
    const struct tile_pyramid *pyramid;
    bool pads;              /* the tiles at the edge have the full size too */
    struct strip_plan room; /* for one tile */
    /* On any thread: encodes a tile into `out`, and returns the size; or into its own file. */
    size_t (*encode)(const struct tile_layout *layout, const struct tile *tile, void *scratch,
                     uint8_t *out);
    /* Optional. Takes what that made: one tile at a time, and each level's in order. */
    bool (*put)(const struct tile_layout *layout, size_t level, const uint8_t *data, size_t size);
};

/* Computes and stores every tile. */
bool sweep_tiles(const struct tile_layout *layout);

/* tiled_tiff.c and deep_zoom.c: these leave their outputs closed, for output_commit. */
bool write_tiled_tiff(const struct tile_pyramid *pyramid);
bool write_deep_zoom(const struct tile_pyramid *pyramid);

bool is_deep_zoom_name(const char *path);
bool check_deep_zoom(pyr_job *job, const char *path, bool html);

/* old_tiles.c: fails unless nothing is at the path, or a folder of nothing but tiles. */
bool check_holds_only_tiles(pyr_job *job, const char *path);

/* viewer.c: the page that shows Deep Zoom's tiles. `name` is what their folder is named after. */

struct viewer {
    const char *name, *extension;
    const struct tile_pyramid *pyramid;
};

bool write_viewer(struct output *out, const struct viewer *viewer);

/* Whether a file is such a page, for any picture of that name, and has not been edited. */
bool holds_viewer(const char *path, const struct viewer *viewer);

#endif
