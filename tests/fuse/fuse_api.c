/* Fusing pictures that the caller holds in memory. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "core/util.h"
#include "pyr.h"

enum { WIDTH = 64, HEIGHT = 48, PIXELS = WIDTH * HEIGHT, FRAMES = 3 };

static float scene[PIXELS], samples[FRAMES][2 * PIXELS], out[2 * PIXELS];

/* Copies of one scene. Each is transparent in another third. */
static const pyr_frames *parts(pyr_job *job)
{
    const pyr_image *frame[FRAMES];
    for (size_t f = 0; f < FRAMES; f++) {
        for (size_t i = 0; i < PIXELS; i++) {
            const bool visible = i % WIDTH * FRAMES / WIDTH != f;
            samples[f][2 * i] = visible ? scene[i] : 0;
            samples[f][2 * i + 1] = visible;
        }
        frame[f] = pyr_keep(pyr_from_floats(job, samples[f], WIDTH, HEIGHT, 2));
    }
    return pyr_frames_of(frame, FRAMES);
}

static bool shows_scene(const pyr_image *fused, float tolerance)
{
    bool same = pyr_to_floats(fused, 0, out);
    for (size_t i = 0; i < PIXELS; i++)
        same = same && fabsf(out[2 * i] - scene[i]) < tolerance && out[2 * i + 1] == 1;
    return same;
}

/* The same frames serve again and again, so no call may free or change them. */
static void every_method(void)
{
    const pyr_image *depth = NULL;
    const char *displaced = "";
    const struct pyr_fuse *const options[] = {
        &(struct pyr_fuse){.range = PYR_RANGE_FIT, .displaced = &displaced},
        &(struct pyr_fuse){.deghost = true, .has_reference = true, .reference = 2},
        &(struct pyr_fuse){.linear = true, .deghost = true},
        &(struct pyr_fuse){.bracket = true},
        &(struct pyr_fuse){.focus = true},
        &(struct pyr_fuse){.focus = true, .pick = PYR_PICK_DEPTH, .depth_map = &depth},
    };
    pyr_job *job = pyr_begin(NULL);
    const pyr_frames *frames = parts(job);
    for (size_t i = 0; i < COUNT(options); i++) {
        const pyr_image *fused = pyr_fuse_frames(frames, options[i]);
        if (options[i]->linear)
            CHECK(pyr_keep(fused), "%s", pyr_message(job));
        else
            CHECK(shows_scene(fused, 1e-3F), "method %zu: %s", i, pyr_message(job));
    }
    /* A burst is resampled. A bend that came from a gap would put white noise 0.6 off. */
    CHECK(shows_scene(pyr_fuse_frames(frames, &(struct pyr_fuse){.burst = true}), 0.03F), "burst");
    struct pyr_shape shape;
    CHECK(!displaced, "the parts are taken to be displaced");
    CHECK(pyr_shape(depth, 0, &shape) && shape.width == WIDTH && shape.channels == 1, "depth map");
    pyr_end(job);
}

static void misuse(void)
{
    const struct pyr_fuse *const bad[] = {
        &(struct pyr_fuse){.focus = true, .deghost = true},
        &(struct pyr_fuse){.pick = PYR_PICK_DEPTH, .bracket = true},
        &(struct pyr_fuse){.align = true, .no_align = true},
        &(struct pyr_fuse){.deghost = true, .has_reference = true, .reference = FRAMES},
        &(struct pyr_fuse){.width = WIDTH},
    };
    for (size_t i = 0; i < COUNT(bad); i++) {
        pyr_job *job = pyr_begin(NULL);
        CHECK(!pyr_fuse_frames(parts(job), bad[i]) && pyr_status(job) == PYR_MISUSE, "case %zu", i);
        pyr_end(job);
    }
}

/* The file is opened before the fusion, is first decoded in one of its steps, and outlives that. */
static void damaged_file(const char *path)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *plain = pyr_from_floats(job, scene, WIDTH, HEIGHT, 1);
    const pyr_image *frame[] = {plain, pyr_blend(plain, pyr_read(job, path), plain, NULL)};
    const pyr_frames *frames = pyr_frames_of(frame, COUNT(frame));
    CHECK(frames, "%s", pyr_message(job));
    CHECK(!pyr_fuse_frames(frames, &(struct pyr_fuse){.focus = true}) &&
              strstr(pyr_message(job), "cut short"),
          "%s", pyr_message(job));
    pyr_end(job);
}

int main(int argc, char **argv)
{
    for (size_t i = 0; i < PIXELS; i++)
        scene[i] = 0.2F + 0.6F * random_unit();
    every_method();
    misuse();
    for (int i = 1; i < argc; i++)
        damaged_file(argv[i]);
    return verdict();
}
