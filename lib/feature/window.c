/*
 * Gathers the gradients around a keypoint, from the level nearest to its scale. The window, a disc
 * or a turned square, meets each row in one chord, and a kernel takes central differences along
 * the chords. The outermost samples of a level have no central difference, and are left out.
 */
#include "feature/sift.h"

_Static_assert((WINDOW_SIDE + 2) * (WINDOW_SIDE + 2) + PLANE_BLOCK <= MOST_SAMPLES,
               "the largest window fits");

struct gradient_window {
    struct cursor *level;
    const struct extremum *at;
    struct chord chords[2 * WINDOW_RADIUS + 1];
    size_t count;
};

/* The inner samples of a side of n, from position `low` to `high`. Perhaps first > end. */
static struct span inner_samples(double low, double high, size_t n)
{
    const ptrdiff_t first = low > 0 ? (ptrdiff_t)low + 1 : 1,
                    end = high > 0 ? (ptrdiff_t)high + 1 : 0;
    return (struct span){(size_t)first, min_size((size_t)end, n - 1)};
}

static struct span open_window(struct gradient_window *window, struct cursor *octave,
                               const struct extremum *at, double radius)
{
    window->level = octave->input[at->level];
    window->at = at;
    window->count = 0;
    return inner_samples(at->y - radius, at->y + radius, octave->rows->height);
}

/* Adds the part of row y from `left` to `right` of the keypoint. */
static void add_chord(struct gradient_window *window, size_t y, double left, double right)
{
    const struct extremum *at = window->at;
    const struct span x = inner_samples(at->x + left, at->x + right, window->level->rows->width);
    if (x.first >= x.end)
        return;
    window->chords[window->count++] =
        (struct chord){.above = (const float *)cursor_row(window->level, y - 1) + x.first,
                       .here = (const float *)cursor_row(window->level, y) + x.first,
                       .below = (const float *)cursor_row(window->level, y + 1) + x.first,
                       .x = (float)((double)x.first - at->x),
                       .y = (float)((double)y - at->y),
                       .count = x.end - x.first};
}

void sift_sample_disc(struct samples *samples, struct cursor *octave, const struct extremum *at,
                      double radius)
{
    struct gradient_window window;
    const struct span rows = open_window(&window, octave, at, radius);
    for (size_t y = rows.first; y < rows.end; y++) {
        const double dy = (double)y - at->y, half = sqrt(fabs(radius * radius - dy * dy));
        add_chord(&window, y, -half, half);
    }
    sift_kernels()->gather(samples, window.chords, window.count);
}

/* The square is where |c x + s y| and |c y - s x| are both within half a side. */
void sift_sample_square(struct samples *samples, struct cursor *octave, const struct extremum *at,
                        double half_side, double cosine, double sine)
{
    const double tiny = 1e-9; /* an upright square is turned this much, to have slopes */
    const double c = fabs(cosine) < tiny ? tiny : cosine, s = fabs(sine) < tiny ? tiny : sine;
    const double u_slope = -s / c, u_half = half_side / fabs(c);
    const double v_slope = c / s, v_half = half_side / fabs(s);
    struct gradient_window window;
    const struct span rows = open_window(&window, octave, at, half_side * (fabs(c) + fabs(s)));
    for (size_t y = rows.first; y < rows.end; y++) {
        const double dy = (double)y - at->y, u = u_slope * dy, v = v_slope * dy;
        add_chord(&window, y, u - u_half > v - v_half ? u - u_half : v - v_half,
                  u + u_half < v + v_half ? u + u_half : v + v_half);
    }
    sift_kernels()->gather(samples, window.chords, window.count);
}
