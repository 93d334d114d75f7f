/* The row engine: long graphs, layers, folds, and what it does when an invariant is broken. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "ops/ops.h"
#include "pyr.h"

static float *filled(size_t count, float value)
{
    float *samples = allocate(count, sizeof *samples);
    for (size_t i = 0; i < count; i++)
        samples[i] = value;
    return samples;
}

static bool failed_with(const pyr_job *job, enum pyr_status status, const char *words)
{
    return pyr_status(job) == status && strstr(pyr_message(job), words);
}

/* Work that doubled with each link would never end. */
static void chained_placements(void)
{
    enum { SIDE = 96, PATCH = 24, LINKS = 200 };
    float *dark = filled((size_t)SIDE * SIDE, 0.25F), *light = filled((size_t)PATCH * PATCH, 0.75F);
    float *out = filled((size_t)SIDE * SIDE, 0);
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *canvas = pyr_from_floats(job, dark, SIDE, SIDE, 1);
    const pyr_image *patch = pyr_from_floats(job, light, PATCH, PATCH, 1);
    for (long i = 0; i < LINKS; i++)
        canvas = pyr_blend(patch, canvas, NULL,
                           &(struct pyr_blend){.place = true, .x = i % 8, .y = i % 5});
    CHECK(pyr_to_floats(canvas, 0, out), "%s", pyr_message(job));
    CHECK(fabsf(out[14 * SIDE + 15] - 0.75F) < 0.01F, "inside the patches: %g",
          out[14 * SIDE + 15]);
    CHECK(out[SIDE * SIDE - 1] == 0.25F, "outside them: %g", out[SIDE * SIDE - 1]);
    pyr_end(job);
    free(dark), free(light), free(out);
}

static void chained_replacements(void)
{
    enum { SIDE = 32, LINKS = 200 };
    float *greys[2] = {filled((size_t)SIDE * SIDE, 0.25F), filled((size_t)SIDE * SIDE, 0.02F)};
    float out[SIDE * SIDE];
    pyr_job *job = pyr_begin(NULL);
    struct pyr_edit edits[LINKS];
    for (size_t i = 0; i < LINKS; i++)
        edits[i] = (struct pyr_edit){.action = PYR_REPLACE,
                                     .picture = pyr_from_floats(job, greys[i % 2], SIDE, SIDE, 1)};
    const pyr_image *bands = pyr_laplacian(pyr_linear(edits->picture), NULL);
    CHECK(pyr_to_floats(pyr_collapse(pyr_edit(bands, edits, LINKS, NULL), 0), 0, out), "%s",
          pyr_message(job));
    CHECK(fabsf(out[100] - 0.02F / 12.92F) < 1e-6F, "the last replacement counts: %g", out[100]);
    pyr_end(job);
    free(greys[0]), free(greys[1]);
}

/*
 * With one level and equal weights, slice k of n equal slices of alpha is shared by the n - k
 * inputs that reach it. The overlap ends at the second greatest alpha; past it the top input shows.
 */
static void many_faint_inputs(void)
{
    enum { COUNT = 60 };
    float pixel[COUNT][2], one = 1, out[2];
    const pyr_image *images[COUNT], *weights[COUNT];
    pyr_job *job = pyr_begin(NULL);
    double expected = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const size_t rank = i * 7 % COUNT;
        pixel[i][0] = random_unit();
        pixel[i][1] = (float)(rank + 1) / COUNT;
        images[i] = pyr_from_floats(job, pixel[i], 1, 1, 2);
        weights[i] = pyr_from_floats(job, &one, 1, 1, 1);
        for (size_t k = 0; k <= rank; k++)
            expected += (double)pixel[i][0] / COUNT / (double)(COUNT - k);
    }
    CHECK(pyr_to_floats(pyr_blend_weighted(images, weights, COUNT, NULL), 0, out), "%s",
          pyr_message(job));
    CHECK(fabs(out[0] - expected) < 1e-5, "%g, not %g", out[0], expected);
    pyr_end(job);
}

static void ramp_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    for (size_t c = 0; c < rows->channels; c++)
        for (size_t x = 0; x < rows->width; x++)
            ((float *)out)[c * rows->stride + x] = (float)(x + 3 * y + 5 * c);
}

static struct rows *ramp(pyr_job *job, size_t width, size_t height, size_t channels)
{
    static const struct rows_ops ops = {.row = ramp_row};
    return rows_new(job, &ops, width, height, channels, NULL, 0, NULL, 0);
}

static float layer_at(const struct layer *layer, ptrdiff_t x, ptrdiff_t y, size_t channel)
{
    x -= layer->x, y -= layer->y;
    if (x < 0 || y < 0 || (size_t)x >= layer->rows->width || (size_t)y >= layer->rows->height)
        return 0;
    return (float)((x + 3 * y + 5 * (ptrdiff_t)channel) * (layer->weight ? x + 3 * y : 1));
}

static void sum_of_layers(enum pyr_border border)
{
    enum { WIDTH = 101, HEIGHT = 700, COUNT = 30 };
    pyr_job *job = pyr_begin(NULL);
    struct layer layer[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const size_t width = 1 + random_below(130), height = 1 + random_below(90);
        layer[i] = (struct layer){
            ramp(job, width, height, 2), i % 2 ? rows_store(ramp(job, width, height, 1)) : NULL,
            (ptrdiff_t)random_below(300) - 150, (ptrdiff_t)random_below(900) - 100};
    }
    struct rows *sum = rows_sum_layers(layer, COUNT, WIDTH, HEIGHT, border);
    CHECK(graph_run_and_keep(job, &sum, 1), "%s", pyr_message(job));
    const ptrdiff_t turns = border == PYR_WRAP_X ? 4 : 0;
    for (size_t at = 0; job_ok(job) && at < (size_t)2 * WIDTH * HEIGHT; at++) {
        const size_t c = at % 2, x = at / 2 % WIDTH, y = at / 2 / WIDTH;
        float expected = 0;
        for (size_t i = 0; i < COUNT; i++)
            for (ptrdiff_t turn = -turns; turn <= turns; turn++)
                expected += layer_at(&layer[i], (ptrdiff_t)x + turn * WIDTH, (ptrdiff_t)y, c);
        const float got = ((const float *)rows_kept_row(sum, y))[c * sum->stride + x];
        CHECK(got == expected, "at %zu, %zu: %g, not %g", x, y, got, expected);
    }
    pyr_end(job);
}

enum { FOLD_STEPS = 5 };

struct counting {
    pyr_job *job;
    struct rows *result[3];
    size_t steps_alive;
};

static void count_end_of_step(void *context)
{
    ((struct counting *)context)->steps_alive--;
}

/* A running sum, which is held twice; and an entry that only the first step sets. */
static void count_step(void *context, size_t index)
{
    struct counting *c = context;
    CHECK(!c->steps_alive++, "step %zu outlives its successor's start", index - 1);
    job_defer(c->job, count_end_of_step, c);
    struct rows *term = rows_constant(c->job, 40, 40, 1, (float)index + 1);
    c->result[0] = c->result[1] = index ? rows_add(c->result[1], term) : term;
    if (!index)
        c->result[2] = rows_constant(c->job, 40, 40, 1, 7);
}

static void fold_holds_only_its_result(void)
{
    struct counting c = {.job = pyr_begin(NULL)};
    const struct fold fold = {
        .result = c.result, .count = COUNT(c.result), .step = count_step, .context = &c};
    if (graph_fold(c.job, &fold, FOLD_STEPS)) {
        CHECK(!c.steps_alive, "the last step outlives the fold");
        for (size_t i = 0; i < COUNT(c.result); i++)
            CHECK(*(const float *)rows_kept_row(c.result[i], 39) == (i < 2 ? 15 : 7), "entry %zu",
                  i);
    }
    CHECK(job_ok(c.job), "%s", pyr_message(c.job));
    pyr_end(c.job);
}

/* Ten pictures of 1 MiB are more than a shelf holds in memory. */
static void shelf_outlives_scopes(void)
{
    enum { PICTURES = 10, SIDE = 512 };
    pyr_job *job = pyr_begin(NULL);
    struct shelf *shelf = shelf_new(job, 0);
    struct rows *shelved[PICTURES];
    for (size_t i = 0; i < PICTURES; i++) {
        struct scope *scope = scope_begin(job);
        struct rows *rows = rows_map(point_kernels()->offset, ramp(job, SIDE, SIDE, 1), (float)i);
        graph_run_and_keep(job, &rows, 1);
        shelved[i] = shelf_put_rows(shelf, rows);
        scope_end(scope);
    }
    const bool computed = graph_run_and_keep(job, shelved, PICTURES);
    CHECK(computed, "%s", pyr_message(job));
    for (size_t i = 0; computed && i < (size_t)PICTURES * SIDE; i++) {
        const size_t picture = i / SIDE, y = i % SIDE;
        const float got = ((const float *)rows_kept_row(shelved[picture], y))[9];
        CHECK(got == (float)(9 + 3 * y + picture), "row %zu of %zu", y, picture);
    }
    pyr_end(job);
}

static void stalled_scheduler(void)
{
    static const struct rows_ops ops = {.row = ramp_row, .serial = true};
    pyr_job *job = pyr_begin(NULL);
    struct rows *a = rows_store(rows_new(job, &ops, 8, 8, 1, NULL, 0, NULL, 0));
    struct rows *b = rows_store(rows_new(job, &ops, 8, 8, 1, NULL, 0, NULL, 0));
    a->after = b;
    b->after = a;
    CHECK(!graph_run(job, &a, 1) && failed_with(job, PYR_FAILED, "stalled"), "%s",
          pyr_message(job));
    pyr_end(job);
}

static void last_row(struct cursor *cursor, size_t y, void *out)
{
    (void)y;
    cursor_copy_row(cursor->input[0], cursor->rows->height - 1, out);
}

static struct span stated_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input, (void)span;
    return *(const struct span *)rows->state;
}

static void wrong_reach(struct span reach, bool stored, const char *words)
{
    static const struct rows_ops ops = {.row = last_row, .reach = stated_reach};
    pyr_job *job = pyr_begin(NULL);
    struct rows *in = ramp(job, 2000, 500, 1);
    struct rows *out = rows_like(in, &ops, 1, &(struct link){stored ? rows_store(in) : in, 1}, 1,
                                 &reach, sizeof reach);
    CHECK(!graph_run(job, &out, 1) && failed_with(job, PYR_FAILED, words), "%s", pyr_message(job));
    pyr_end(job);
}

static const pyr_image *combine(int call, const pyr_image *a, const pyr_image *other)
{
    const struct pyr_edit replace = {.action = PYR_REPLACE, .picture = other};
    switch (call) {
    case 0:
        return pyr_blend(a, other, a, NULL);
    case 1:
        return pyr_blend(other, a, NULL, &(struct pyr_blend){.place = true});
    case 2:
        return pyr_blend_weighted((const pyr_image *[]){a, other}, (const pyr_image *[]){a, a}, 2,
                                  NULL);
    case 3:
        return pyr_blend_weighted((const pyr_image *[]){a, a}, (const pyr_image *[]){other, a}, 2,
                                  NULL);
    case 4:
        return pyr_edit(pyr_laplacian(a, NULL), &replace, 1, NULL);
    case 5:
        return pyr_blend(a, a, other, NULL);
    default:
        return pyr_edit(pyr_laplacian(a, NULL), NULL, 0, other);
    }
}

static void foreign_and_missing_images(void)
{
    enum { CALLS_THAT_NEED_IT = 6, CALLS = 7 };
    static const float grey[4] = {0};
    for (int call = 0; call < CALLS; call++) {
        pyr_job *first = pyr_begin(NULL), *second = pyr_begin(NULL), *third = pyr_begin(NULL);
        CHECK(!combine(call, pyr_from_floats(first, grey, 2, 2, 1),
                       pyr_from_floats(second, grey, 2, 2, 1)),
              "call %d", call);
        CHECK(failed_with(first, PYR_MISUSE, "another job"), "call %d: %s", call,
              pyr_message(first));
        CHECK(failed_with(second, PYR_MISUSE, "another job"), "call %d: %s", call,
              pyr_message(second));
        if (call < CALLS_THAT_NEED_IT)
            CHECK(!combine(call, pyr_from_floats(third, grey, 2, 2, 1), NULL) &&
                      pyr_status(third) == PYR_MISUSE,
                  "call %d", call);
        pyr_end(first), pyr_end(second), pyr_end(third);
    }
}

int main(int argc, char **argv)
{
    const char *part = argc > 1 ? argv[1] : "";
    if (!strcmp(part, "chains")) {
        chained_placements();
        chained_replacements();
    } else if (!strcmp(part, "layers")) {
        sum_of_layers(PYR_ZERO);
        sum_of_layers(PYR_WRAP_X);
        many_faint_inputs();
    } else if (!strcmp(part, "fold")) {
        fold_holds_only_its_result();
    } else if (!strcmp(part, "shelf")) {
        shelf_outlives_scopes();
    } else if (!strcmp(part, "invariants")) {
        stalled_scheduler();
        wrong_reach((struct span){0, 1}, true, "outside its reach");
        wrong_reach((struct span){0, 0}, false, "outside its reach");
        wrong_reach((struct span){0, 9999}, true, "past the end");
    } else if (!strcmp(part, "jobs")) {
        foreign_and_missing_images();
    }
    return verdict();
}
