/* Readers, writers, scopes and commits, as a program of its own would use them. */
#include <math.h>
#include <unistd.h>

#include "../support/check.h"
#include "pyr.h"

enum { FRAMES = 5, SIDE = 6, PIXELS = SIDE * SIDE };

static float grey_of(size_t frame)
{
    return (float)(10 + 40 * frame) / 255;
}

static const pyr_image *flat_frame(pyr_job *job, size_t frame)
{
    float pixels[PIXELS];
    for (size_t i = 0; i < PIXELS; i++)
        pixels[i] = grey_of(frame);
    return pyr_keep(pyr_from_floats(job, pixels, SIDE, SIDE, 1));
}

static void write_frames(const char *path)
{
    pyr_job *job = pyr_begin(NULL);
    pyr_writer *writer = pyr_open_writer(job, path, &(struct pyr_output){.depth = PYR_DEPTH_8}, 0);
    for (size_t i = 0; i < FRAMES; i++)
        pyr_write_next(writer, flat_frame(job, i));
    CHECK(access(path, F_OK), "%s is there too soon", path);
    CHECK(pyr_close_writer(writer), "%s", pyr_message(job));
    pyr_end(job);
}

/* Only the frames whose bit is set are computed. It stops after `count`, and closes nothing. */
static void read_frames(const char *path, bool scopes, unsigned computed, size_t count)
{
    pyr_job *job = pyr_begin(NULL);
    pyr_reader *reader = pyr_open_reader(job, path, NULL);
    for (size_t i = 0; i < count; i++) {
        if (scopes)
            pyr_begin_scope(job);
        const pyr_image *frame = pyr_read_next(reader);
        float pixels[PIXELS] = {0};
        CHECK(!frame == (i >= FRAMES), "%s, frame %zu: %s", path, i, pyr_message(job));
        if (frame && computed >> i & 1) {
            pyr_to_floats(pyr_collapse(pyr_laplacian(frame, NULL), 0), 0, pixels);
            CHECK(fabsf(pixels[PIXELS - 1] - grey_of(i)) < 1e-4F, "%s, frame %zu", path, i);
        }
        if (scopes)
            pyr_end_scope(job);
    }
    CHECK(pyr_status(job) == PYR_OK, "%s", pyr_message(job));
    pyr_end(job);
}

static void a_full_output_refuses_more(void)
{
    pyr_job *job = pyr_begin(NULL);
    pyr_writer *writer = pyr_open_writer(job, "one.png", NULL, 0);
    CHECK(pyr_write_next(writer, flat_frame(job, 0)) && !pyr_has_room(writer), "a PNG file");
    CHECK(!pyr_write_next(writer, flat_frame(job, 1)) && pyr_status(job) == PYR_MISUSE, "a second");
    CHECK(!pyr_close_writer(writer) && access("one.png", F_OK), "after a failure");
    pyr_end(job);
}

static void held_outputs_wait(bool commit)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.hold_outputs = true});
    CHECK(pyr_write(flat_frame(job, 0), "held.png", NULL), "%s", pyr_message(job));
    CHECK(access("held.png", F_OK), "before the commit");
    if (commit)
        pyr_commit(job);
    pyr_end(job);
    CHECK(!access("held.png", F_OK) == commit, "at the end");
}

int main(void)
{
    write_frames("frames.pgm");
    for (unsigned computed = 0; computed < 1 << FRAMES; computed++)
        for (size_t count = 0; count <= FRAMES + 2; count++)
            read_frames("frames.pgm", (computed + count) % 2, computed, count);
    a_full_output_refuses_more();
    held_outputs_wait(false);
    held_outputs_wait(true);
    return verdict();
}
