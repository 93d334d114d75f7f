/* The mosaic on layers in memory, and its parts. The argument names one group of checks. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "mosaic/min_cut.h"
#include "ops/ops.h"
#include "pyramid/image.h"

enum { MOST_LAYERS = 6, GRID_SIDE = 4, NODES = 12 };

/* The cost of a cut, where bit n of `with_sink` stands for node n. */
static int64_t cut_cost(const struct cut_node *node, unsigned with_sink)
{
    int64_t cost = 0;
    for (unsigned n = 1; n <= NODES; n++) {
        const bool sink = with_sink >> n & 1;
        cost += sink ? node[n].supply : 0;
        for (size_t side = 0; !sink && side < SIDES; side++)
            cost += with_sink >> node[n].neighbour[side] & 1 ? node[n].capacity[side] : 0;
    }
    return cost;
}

static void link_nodes(struct cut_node *node, uint32_t a, uint32_t b, enum side side)
{
    node[a].neighbour[side] = b;
    node[b].neighbour[side ^ 1] = a;
    node[a].capacity[side] = (int64_t)random_below(8);
    node[b].capacity[side ^ 1] = (int64_t)random_below(8);
}

static void check_min_cut(void)
{
    for (int trial = 0; trial < 300; trial++) {
        struct cut_node node[NODES + 1] = {0}, solved[NODES + 1];
        for (uint32_t n = 1; n <= NODES; n++) {
            node[n].supply = random_below(2) ? (int64_t)random_below(41) - 20 : 0;
            link_nodes(node, n, n % GRID_SIDE ? n + 1 : n + 1 - GRID_SIDE, EAST);
            if (n + GRID_SIDE <= NODES)
                link_nodes(node, n, n + GRID_SIDE, SOUTH);
        }
        min_cut(memcpy(solved, node, sizeof node), NODES);
        unsigned found = 0;
        for (unsigned n = 1; n <= NODES; n++)
            found |= (unsigned)min_cut_with_sink(&solved[n]) << n;
        const int64_t cost = cut_cost(node, found);
        bool least = true;
        for (unsigned other = 0; other < 2U << NODES; other += 2)
            least = least && cut_cost(node, other) >= cost + ((found & ~other) != 0);
        CHECK(least, "trial %d: another cut is cheaper, or as cheap and smaller", trial);
    }
}

struct scene {
    pyr_job *job;
    size_t width, height, channels, count;
    struct pyr_place place[MOST_LAYERS];
    float *samples[MOST_LAYERS];
    const pyr_image *layer[MOST_LAYERS];
};

static float *add_layer(struct scene *s, long x, long y, size_t width, size_t height)
{
    float *samples = s->samples[s->count] = allocate(width * height * s->channels, sizeof(float));
    s->place[s->count] = (struct pyr_place){x, y};
    s->layer[s->count++] = pyr_from_floats(s->job, samples, width, height, s->channels);
    return samples;
}

/* Ends the scene, and returns the samples of its mosaic. */
static float *join(struct scene *s, struct pyr_mosaic options)
{
    float *out = allocate(s->width * s->height * s->channels, sizeof *out);
    options.places = s->place;
    options.width = s->width;
    options.height = s->height;
    CHECK(pyr_to_floats(pyr_mosaic(pyr_frames_of(s->layer, s->count), &options), 0, out), "%s",
          pyr_message(s->job));
    pyr_end(s->job);
    while (s->count)
        free(s->samples[--s->count]);
    return out;
}

/* A random part of a picture, with a round hole and pinholes, under which lies junk. */
static void cut_layer(struct scene *s, const float *picture, bool wrap, bool *covered)
{
    const long w = (long)s->width, h = (long)s->height;
    const long width = 1 + (long)random_below(s->width), height = 1 + (long)random_below(s->height);
    const long left = (long)random_below(s->width + (size_t)width - 1) - width + 1;
    const long top = (long)random_below(s->height + (size_t)height - 1) - height + 1;
    const double radius = (double)random_below((size_t)width) / 3;
    float *out = add_layer(s, left, top, (size_t)width, (size_t)height);
    for (long i = 0; i < width * height; i++, out += s->channels) {
        const long row = i / width, x = wrap ? (left + i % width + w) % w : left + i % width;
        const long y = top + row;
        out[0] = 9;
        if (x < 0 || x >= w || y < 0 || y >= h || !random_below(500) ||
            hypot((double)(i % width) - radius, (double)row - radius) < radius)
            continue;
        memcpy(out, picture + (size_t)(y * w + x) * s->channels, s->channels * sizeof *out);
        covered[y * w + x] = true;
    }
}

static void check_one_picture(size_t most_side, unsigned variant)
{
    struct scene s = {.job = pyr_begin(NULL), .channels = variant & 1 ? 4 : 2};
    s.width = most_side - random_below(most_side * 2 / 3);
    s.height = most_side - random_below(most_side * 2 / 3);
    const struct pyr_mosaic options = {.wrap = variant & 2,
                                       .seam = variant & 4 ? PYR_SEAM_MIDDLE : PYR_SEAM_CUT,
                                       .equalize = random_below(2),
                                       .levels = random_below(2) * random_below(16)};
    const size_t area = s.width * s.height, channels = s.channels;
    float *picture = allocate(area * channels, sizeof *picture);
    bool *covered = allocate(area, sizeof *covered);
    for (size_t i = 0; i < area * channels; i++)
        picture[i] =
            i % channels == channels - 1 && !(variant & 8) ? 1 : 0.1F + 0.8F * random_unit();
    for (size_t count = 2 + random_below(MOST_LAYERS - 1); count--;)
        cut_layer(&s, picture, options.wrap, covered);
    float *out = join(&s, options);
    size_t wrong = 0;
    for (size_t i = 0; i < area * channels; i++)
        wrong += !(fabsf(out[i] - (covered[i / channels] ? picture[i] : 0)) < 1e-4F);
    CHECK(!wrong, "%zux%zu, variant %u: %zu wrong samples", s.width, s.height, variant, wrong);
    free(picture), free(covered), free(out);
}

static void check_cut_from_one(void)
{
    for (unsigned trial = 0; trial < 160; trial++)
        check_one_picture(trial < 48    ? 3
                          : trial < 144 ? 60
                                        : 1400 - 60 * (trial - 144),
                          trial % 16);
}

/* Three flat layers round a full turn. The first seam lies on the join, or `turn` to its right. */
static void check_turn(size_t width, size_t height, long turn)
{
    struct scene s = {.job = pyr_begin(NULL), .width = width, .height = height, .channels = 1};
    const size_t overlap = width / 8, each = width / 3 + overlap;
    for (size_t i = 0; i < 3; i++) {
        float *out =
            add_layer(&s, (long)(i * width / 3) - (long)overlap / 2 + turn, 0, each, height);
        for (size_t k = 0; k < each * height; k++)
            out[k] = 0.3F + 0.2F * (float)i;
    }
    float *out = join(&s, (struct pyr_mosaic){.wrap = true, .seam = PYR_SEAM_MIDDLE});
    double steepest = 0, least = 1, most = 0;
    for (size_t i = 0; i < width * height; i++) {
        steepest = fmax(steepest, fabsf(out[i] - out[i - i % width + (i + 1) % width]));
        least = fmin(least, out[i]), most = fmax(most, out[i]);
    }
    /* The step of 0.4 is spread over at least a quarter of the overlap. */
    CHECK(steepest < 0.4 / ((double)overlap / 4), "width %zu: a step of %g", width, steepest);
    CHECK(fabs(least - 0.3) < 0.002 && fabs(most - 0.7) < 0.002, "width %zu: from %g to %g", width,
          least, most);
    free(out);
}

static void check_wrap(void)
{
    for (size_t width = 505; width < 521; width++)
        check_turn(width, 9, 0);
    for (size_t width = 2045; width < 2050; width++)
        check_turn(width, 800, width % 2 ? 0 : 31);
}

/* Known at both ends, a row is filled with a slope from one value to the other. */
static void check_fill(void)
{
    enum { LENGTH = 100, KNOWN = 10 };
    float in[LENGTH][2], out[LENGTH] = {0};
    for (size_t x = 0; x < LENGTH; x++) {
        in[x][1] = x < KNOWN || x >= LENGTH - KNOWN ? 1.F : 0.F;
        in[x][0] = x < KNOWN ? 0.25F : x >= LENGTH - KNOWN ? 0.75F : 9;
    }
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *picture = pyr_from_floats(job, in[0], LENGTH, 1, 2);
    struct rows *rows = picture->level[0];
    rows = rows_fill(rows_colour(rows), rows_alpha(rows), PYR_MIRROR);
    CHECK(pyr_to_floats(picture_like(picture, rows), 0, out), "%s", pyr_message(job));
    for (size_t x = 0; x < LENGTH; x++)
        CHECK(in[x][1] > 0 ? out[x] == in[x][0] : fabsf(out[x] - out[x - 1] - 0.015F) < 0.02F,
              "%g at %zu", out[x], x);
    pyr_end(job);
}

static void check_misuse(void)
{
    static const float pixel = 0;
    struct pyr_mosaic bad[] = {{.width = 4}, {.x = 1}, {.seam = 2}};
    for (size_t i = 0; i < COUNT(bad); i++) {
        pyr_job *job = pyr_begin(NULL);
        const pyr_image *layer = pyr_from_floats(job, &pixel, 1, 1, 1), *seams = layer;
        bad[i].seam_map = &seams;
        CHECK(!pyr_mosaic(pyr_frames_of(&layer, 1), &bad[i]) && !seams &&
                  pyr_status(job) == PYR_MISUSE,
              "options %zu", i);
        pyr_end(job);
    }
    CHECK(!pyr_mosaic(NULL, NULL), "no layers");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } groups[] = {{"min-cut", check_min_cut},
                  {"one-picture", check_cut_from_one},
                  {"wrap", check_wrap},
                  {"fill", check_fill},
                  {"misuse", check_misuse}};
    for (size_t i = 0; argc == 2 && i < COUNT(groups); i++)
        if (!strcmp(argv[1], groups[i].name))
            groups[i].run();
    return verdict();
}
