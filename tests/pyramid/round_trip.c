/*
 * A picture, to a Laplacian stream on disk, and back: round_trip COUNT. Sizes and all are random.
 */
#include <string.h>

#include "../support/check.h"
#include "pyr.h"

struct picture {
    size_t width, height, channels, bytes; /* a sample */
    unsigned char *data;
};

static size_t size_of(const struct picture *p)
{
    return p->width * p->height * p->channels * p->bytes;
}

/* Extremes are common, so that the faintest alpha and the darkest grey meet white. */
static void write_random(struct picture *p, const char *path)
{
    static const char *const types[] = {"", "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    const size_t top = p->bytes == 1 ? 255 : 65535, extremes = random_below(3);
    p->data = allocate(size_of(p), 1);
    for (size_t i = 0; i < size_of(p); i += p->bytes) {
        const size_t extreme = random_below(2) ? top : random_below(3);
        const size_t sample = random_below(2) < extremes ? extreme : random_below(top + 1);
        p->data[i] = (unsigned char)(sample >> 8);
        p->data[i + p->bytes - 1] = (unsigned char)sample;
    }
    FILE *file = fopen(path, "wb");
    if (!file ||
        fprintf(file, "P7\nWIDTH %zu\nHEIGHT %zu\nDEPTH %zu\nMAXVAL %zu\nTUPLTYPE %s\nENDHDR\n",
                p->width, p->height, p->channels, top, types[p->channels]) < 0 ||
        fwrite(p->data, size_of(p), 1, file) != 1 || fclose(file))
        abort();
}

/* The pixels of a file's raster that differ, other than in colour under alpha 0. */
static size_t count_changed(const struct picture *p, const char *path)
{
    const size_t pixel = p->channels * p->bytes;
    unsigned char *data = allocate(size_of(p), 1);
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, -(long)size_of(p), SEEK_END) ||
        fread(data, size_of(p), 1, file) != 1 || fclose(file))
        abort();
    size_t changed = 0;
    for (size_t i = 0; i < size_of(p); i += pixel) {
        const size_t alpha = i + pixel - p->bytes;
        const bool hidden = p->channels % 2 == 0 && !p->data[alpha] && !p->data[i + pixel - 1];
        const size_t from = hidden ? alpha : i;
        changed += memcmp(data + from, p->data + from, i + pixel - from) != 0;
    }
    free(data);
    return changed;
}

static struct pyr_scheme random_scheme(void)
{
    static const double weights[] = {0.4, 0.375, 0.3, 0.5, 0.6, 0.75};
    struct pyr_scheme s = {.method = (enum pyr_method)(1 + random_below(4)),
                           .border = (enum pyr_border)(1 + random_below(5)),
                           .levels = random_below(2)   ? 0
                                     : random_below(2) ? PYR_MAX_LEVELS
                                                       : 1 + random_below(9)};
    if (s.method == PYR_BURT) {
        s.center_weight = weights[random_below(6)];
        s.pad = !random_below(4);
    } else if (s.method == PYR_RESAMPLE) {
        s.factor = 0.05 + 0.92 * random_unit();
    } else if (s.method == PYR_STACK) {
        s.sigma = 0.2 + 5 * random_unit();
    }
    return s;
}

int main(int argc, char **argv)
{
    for (long n = argc == 2 ? strtol(argv[1], NULL, 10) : 0; n > 0; n--) {
        const size_t most = n % 16 ? n % 2 ? 6 : 70 : 400;
        struct picture p = {1 + random_below(most), 1 + random_below(most), 1 + random_below(4),
                            1 + random_below(2), NULL};
        const struct pyr_scheme s = random_scheme();
        const bool linear = !random_below(3), via_gaussian = !random_below(4);
        const struct pyr_output stream = {.progressive = random_below(2)};
        write_random(&p, "in.pam");

        pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1 + random_below(4)});
        const pyr_image *image = pyr_read(job, "in.pam");
        if (linear)
            image = pyr_linear(image);
        if (via_gaussian && pyr_write(pyr_gaussian(image, &s), "gauss.pyr", &stream))
            image = pyr_read(job, "gauss.pyr");
        pyr_write(pyr_laplacian(image, &s), "lap.pyr", &stream);
        const bool written = pyr_write(pyr_collapse(pyr_read(job, "lap.pyr"), 0), "out.pam", NULL);
        CHECK(
            written && !count_changed(&p, "out.pam"),
            "%zux%zux%zu of %zu bytes, method %d (%g, pad %d), border %d, levels %zu, linear %d %s",
            p.width, p.height, p.channels, p.bytes, s.method, s.center_weight + s.factor + s.sigma,
            s.pad, s.border, s.levels, linear, pyr_message(job));
        pyr_end(job);
        free(p.data);
    }
    return verdict();
}
