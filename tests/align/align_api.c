/* Alignment through the library, on pictures in memory. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "align/survey.h"

enum { WIDTH = 200, HEIGHT = 150, WAVES = 30 };

/* A sum of waves that a seed chooses, moved to the right. */
static const pyr_image *shot(pyr_job *job, uint64_t seed, double shift, double gain)
{
    float *samples = job_alloc(job, (size_t)WIDTH * HEIGHT, sizeof *samples);
    random_state = seed;
    for (size_t w = 0; w < WAVES; w++) {
        const double k = 0.9 * pow(0.9, (double)w), angle = 2 * PI * random_unit();
        const double u = k * cos(angle), v = k * sin(angle), phase = 2 * PI * random_unit();
        for (size_t y = 0; y < HEIGHT; y++)
            for (size_t x = 0; x < WIDTH; x++)
                samples[y * WIDTH + x] +=
                    (float)(gain * (0.5 / WAVES +
                                    0.03 * sin(u * ((double)x - shift) + v * (double)y + phase)));
    }
    return pyr_keep(pyr_from_floats(job, samples, WIDTH, HEIGHT, 1));
}

static void check_alignment(pyr_job *job)
{
    const pyr_image *shots[] = {shot(job, 1, 0, 1), shot(job, 1, 5.25, 0.5), shot(job, 1, -3, 0.2)};
    const pyr_frames *frames = pyr_frames_of(shots, COUNT(shots)),
                     *aligned = pyr_align(frames, NULL);
    struct pyr_alignment found = {0};
    struct pyr_shape shape = {0};
    CHECK(pyr_alignment(aligned, 1, &found), "%s", pyr_message(job));
    CHECK(found.reference == 0 && default_reference(frames) == 0, "reference %zu", found.reference);
    CHECK(fabs(found.matrix[2] - 5.25) < 0.03 && fabs(found.matrix[5]) < 0.03, "%g",
          found.matrix[2]);
    CHECK(pyr_shape(pyr_frame(aligned, 2), 0, &shape) && shape.width == WIDTH - 8, "%zu",
          shape.width);
    CHECK(!pyr_alignment(frames, 0, &found) && pyr_status(job) == PYR_MISUSE, "unaligned frames");
}

/* One sample of each frame is a thousand times as bright as the rest. */
static void check_lamp(pyr_job *job)
{
    static float samples[2][WIDTH * HEIGHT];
    const pyr_image *shots[2];
    for (size_t i = 0; i < 2; i++) {
        pyr_to_floats(shot(job, 1, 0.5 * (double)i, 1), 0, samples[i]);
        samples[i][WIDTH * HEIGHT / 2 + WIDTH / 2] = 1000;
        shots[i] = pyr_from_floats(job, samples[i], WIDTH, HEIGHT, 1);
    }
    float *out = job_alloc(job, (size_t)WIDTH * HEIGHT, sizeof *out), least = 0, greatest = 0;
    CHECK(pyr_to_floats(pyr_frame(pyr_align(pyr_frames_of(shots, 2), NULL), 0), 0, out), "%s",
          pyr_message(job));
    for (size_t i = 0; out && i < (size_t)WIDTH * HEIGHT; i++) {
        least = fminf(least, out[i]);
        greatest = fmaxf(greatest, out[i]);
    }
    CHECK(least > -0.1 && greatest > 500 && greatest < 700, "from %g to %g", least, greatest);
}

static void check_stranger(pyr_job *job)
{
    const pyr_image *shots[] = {shot(job, 1, 0, 1), shot(job, 1, 2, 1), shot(job, 2, 0, 1)};
    CHECK(!pyr_align(pyr_frames_of(shots, COUNT(shots)), NULL) &&
              !strncmp(pyr_message(job), "frame 2: ", strlen("frame 2: ")),
          "%s", pyr_message(job));
}

int main(void)
{
    void (*const tests[])(pyr_job *) = {check_alignment, check_lamp, check_stranger};
    for (size_t i = 0; i < COUNT(tests); i++) {
        pyr_job *job = pyr_begin(NULL);
        tests[i](job);
        pyr_end(job);
    }
    CHECK(!pyr_align(NULL, NULL) && !pyr_write_alignment(NULL, NULL), "NULL frames");
    return verdict();
}
