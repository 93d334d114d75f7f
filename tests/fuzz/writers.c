/*
 * Whatever a writer makes of any samples reads back at the same size, and as the same samples if
 * the format is lossless. The first bytes choose the format, depth, channels, width and quality.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats.h"

enum { FORMAT, DEPTH, CHANNELS, WIDTH, QUALITY, HEADER };
enum { MOST_SAMPLES = 4096 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool promise)
{
    if (!promise)
        abort();
}

static void check_file(pyr_job *job, const char *path, const float *samples,
                       const struct pyr_shape *written)
{
    static float back[4 * MOST_SAMPLES];
    const pyr_image *image = pyr_read(job, path);
    if (!image && strstr(pyr_message(job), "libtiff")) /* TIFF is written without it */
        return;
    struct pyr_shape shape;
    require(pyr_shape(image, 0, &shape) && shape.width == written->width &&
            shape.height == written->height && pyr_to_floats(image, 0, back));
    const bool lossless = shape.format != PYR_JPEG && shape.format <= PYR_TIFF;
    if (lossless && shape.channels == written->channels)
        for (size_t i = 0; i < shape.width * shape.height * shape.channels; i++)
            require(fabsf(back[i] - samples[i]) < 1e-6F);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static float samples[MOST_SAMPLES];
    if (size <= HEADER || size > HEADER + MOST_SAMPLES)
        return 0;
    struct pyr_shape shape = {.width = 1U + data[WIDTH], .channels = 1U + data[CHANNELS] % 4};
    shape.height = (size - HEADER) / shape.width / shape.channels;
    for (size_t i = HEADER; i < size; i++)
        samples[i - HEADER] = (float)data[i] / 255;
    const struct pyr_output options = {.format = some_format(data[FORMAT]),
                                       .depth = (enum pyr_depth)(data[DEPTH] % 4),
                                       .quality = data[QUALITY] % 101};
    char path[40];
    (void)snprintf(path, sizeof path, "fuzz-%ld", (long)getpid());
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1});
    const pyr_image *picture =
        pyr_from_floats(job, samples, shape.width, shape.height, shape.channels);
    if (pyr_write(picture, path, &options))
        check_file(job, path, samples, &shape);
    else
        require(*pyr_message(job) && access(path, F_OK) != 0);
    pyr_end(job);
    (void)unlink(path);
    return 0;
}
