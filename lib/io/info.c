/* Describing an image: the table of pyr-info(1), as text or JSON, and the camera's settings. */
#include <math.h>

#include "meta/exif.h"
#include "pyramid/pyramid.h"

static const char *const columns[] = {"level", "width", "height", "channels", "sigma",
                                      "min",   "max",   "mean",   "rms",      "entropy"};
enum { WHOLE_COLUMNS = 4 };

static void print_level(struct output *out, const pyr_image *image, size_t level,
                        const struct statistics *s, bool json)
{
    const struct rows *rows = image->level[level];
    const double sigma = image->kind == PYR_PICTURE ? 0 : level_sigma(&image->scheme, level);
    const double values[COUNT(columns)] = {(double)level,
                                           (double)rows->width,
                                           (double)rows->height,
                                           (double)rows->channels,
                                           sigma,
                                           s->least,
                                           s->greatest,
                                           s->mean,
                                           s->rms,
                                           s->entropy};
    for (size_t i = 0; i < COUNT(columns); i++) {
        if (json)
            output_printf(out, "%s\"%s\": ", i ? ", " : "    {", columns[i]);
        else if (i)
            output_printf(out, "\t");
        if (json && !isfinite(values[i]))
            output_printf(out, "null");
        else
            output_printf(out, "%.*g", i < WHOLE_COLUMNS ? 9 : 6, values[i] + 0.0);
    }
    output_printf(out, "%s\n", !json ? "" : level + 1 < image_levels(image) ? "}," : "}");
}

bool pyr_write_info(const pyr_image *image, const char *path, bool json)
{
    struct output *out = image_ok(image) ? output_open(image->job, path, CONTENT_TEXT) : NULL;
    const struct statistics *statistics = out ? measure_levels(image) : NULL;
    if (!statistics)
        return output_finish(out);

    if (json)
        output_printf(out, "{\n  \"levels\": [\n");
    for (size_t i = 0; !json && i < COUNT(columns); i++)
        output_printf(out, "%s%s%s", i ? "\t" : "# ", columns[i],
                      i + 1 < COUNT(columns) ? "" : "\n");
    double bits = 0;
    for (size_t l = 0; l < image_levels(image); l++) {
        const struct rows *rows = image->level[l];
        print_level(out, image, l, &statistics[l], json);
        bits += statistics[l].entropy * (double)(rows->width * rows->height * rows->channels);
    }
    const char *kind = kind_word(image->kind);
    const char *scheme = image->kind == PYR_PICTURE ? "none" : method_of(&image->scheme)->word;
    bits /= (double)(image->width * image->height);
    if (json)
        output_printf(
            out,
            "  ],\n  \"kind\": \"%s\",\n  \"scheme\": \"%s\",\n  \"bits_per_pixel\": %.6g\n}\n",
            kind, scheme, bits);
    else
        output_printf(out, "# kind %s\tscheme %s\tbits_per_pixel %.6g\n", kind, scheme, bits);
    return output_finish(out);
}

bool pyr_exif(const pyr_image *image, struct pyr_exif *exif)
{
    if (!image_ok(image))
        return false;
    if (!exif)
        return job_misuse(image->job, NULL, "the structure to fill in is NULL");
    const struct camera_settings camera = camera_settings(&image->metadata);
    *exif = (struct pyr_exif){camera.time, camera.exposure_time, camera.bias};
    return true;
}
