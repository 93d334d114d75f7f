/* The options that several tools share. pyr(7) documents them. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/tool.h"

struct shared_options shared;

static const char *const methods[] = {[PYR_BURT] = "burt",
                                      [PYR_RESAMPLE] = "resample",
                                      [PYR_STACK] = "stack",
                                      [PYR_HALF_OCTAVE] = "half-octave"};
static const char *const borders[] = {[PYR_MIRROR] = "mirror",
                                      [PYR_REPLICATE] = "replicate",
                                      [PYR_ZERO] = "zero",
                                      [PYR_WRAP] = "wrap",
                                      [PYR_WRAP_X] = "wrap-x"};
static const char *const compressions[] = {[PYR_COMPRESSION_NONE] = "none",
                                           [PYR_COMPRESSION_LZW] = "lzw",
                                           [PYR_COMPRESSION_DEFLATE] = "deflate",
                                           [PYR_COMPRESSION_PACKBITS] = "packbits",
                                           [PYR_COMPRESSION_JPEG] = "jpeg"};
static const char *const lights[] = {[PYR_LIGHT_DISPLAY] = "display", [PYR_LIGHT_SCENE] = "scene"};
static const char *const depths[] = {
    [PYR_DEPTH_8] = "8", [PYR_DEPTH_16] = "16", [PYR_DEPTH_FLOAT] = "float"};

/* -f takes the formats that can be written. */
static bool format_word(unsigned index, const char **word)
{
    struct pyr_format_info format;
    const bool exists = pyr_format_info((enum pyr_format)index, &format);
    *word = exists && format.writable ? format.name : NULL;
    return exists || index == PYR_FORMAT_AUTO;
}

/* A format's name, or any extension that stands for it, with or without the dot. */
static bool parse_format(const struct value_type *type, const char *text, void *target)
{
    char name[16];
    struct pyr_format_info info;
    if (parse_choice(type, text, target))
        return true;
    const int length = snprintf(name, sizeof name, ".%s", text + (*text == '.'));
    const enum pyr_format format = pyr_format_of_name(name);
    if ((size_t)length >= sizeof name || strchr(name + 1, '.') || !pyr_format_info(format, &info) ||
        !info.writable)
        return false;
    *(enum pyr_format *)target = format;
    return true;
}

static bool parse_quality(const struct value_type *type, const char *text, void *target)
{
    size_t quality = 0;
    if (!parse_whole(type, text, &quality))
        return false;
    *(int *)target = (int)quality;
    return true;
}

static bool parse_input(const struct value_type *type, const char *text, void *target)
{
    if (shared.option_input_count == MOST_OPTION_INPUTS)
        return false;
    shared.option_inputs[shared.option_input_count++] = text;
    return file_value.parse(type, text, target);
}

const struct value_type input_value = CUSTOM(parse_input, "a name");
const struct value_type border_value = CHOICE(borders);
static const struct value_type method_value = CHOICE(methods), depth_value = CHOICE(depths);
static const struct value_type light_value = CHOICE(lights);
const struct value_type image_format_value = {.parse = parse_format, .word_at = format_word};
static const struct value_type weight_value =
    REAL(ABOVE_ZERO, 0.75, "a number above 0, up to 0.75");
static const struct value_type factor_value = {
    .takes = "a number between 0 and 1, such as 0.5, 2/3 or 75%",
    .parse = parse_ratio,
    .least = ABOVE_ZERO,
    .most = 1 - 1e-15};
const struct value_type quality_value = {
    .takes = "a whole number from 1 to 100", .parse = parse_quality, .least = 1, .most = 100};
static const struct value_type threads_value = WHOLE(1, INFINITY, "a whole number from 1 up");

/* A number is a quality, as it is for enblend and enfuse. */
static bool parse_compression(const struct value_type *type, const char *text, void *target)
{
    return parse_choice(type, text, target) ||
           parse_quality(&quality_value, text, &shared.writing.quality);
}

const struct value_type compression_value = {
    .parse = parse_compression, .words = compressions, .count = COUNT_OF(compressions)};

enum strip { STRIP_ALL, STRIP_PRIVATE, STRIP_NONE };

static const char *const strips[] = {
    [STRIP_ALL] = "all", [STRIP_PRIVATE] = "private", [STRIP_NONE] = "none"};

static bool parse_strip(const struct value_type *type, const char *text, void *target)
{
    struct pyr_output *writing = target;
    enum strip strip = STRIP_ALL;
    if (*text && !parse_choice(type, text, &strip))
        return false;
    writing->strip = strip == STRIP_ALL;
    writing->strip_private = strip == STRIP_PRIVATE;
    shared.strip_given = true;
    return true;
}

static const struct value_type strip_value = {
    .parse = parse_strip, .words = strips, .count = COUNT_OF(strips)};

const struct option_spec scheme_options[] = {
    {'n', "levels", "N", &levels_value, &shared.scheme.levels,
     "number of levels, counting the full size; or max"},
    {'s', "scheme", NULL, &method_value, &shared.scheme.method,
     "how each level is made; burt halves it (burt)"},
    {'b', "border", NULL, &border_value, &shared.scheme.border,
     "how to extend the picture past its edge (mirror)"},
    {'a', "center-weight", "A", &weight_value, &shared.scheme.center_weight,
     "burt: the blur kernel's middle weight (0.4)"},
    {0, "pad", NULL, NULL, &shared.scheme.pad, "burt: first extend to a square of side 2^N + 1"},
    {0, "factor", "F", &factor_value, &shared.scheme.factor,
     "resample: scale each level by this factor (0.5)"},
    {0, "sigma", "S", &sigma_value, &shared.scheme.sigma, "stack: the blur between levels (2)"},
    {0},
};

const struct option_spec linear_options[] = {
    {0, "linear", NULL, NULL, &shared.linear, "work in linear light, without the gamma curve"},
    {0},
};

const struct option_spec region_options[] = {
    {0, "region", "WxH+X+Y", &region_value, &shared.region,
     "take only this part, in pixels of the full size"},
    {0},
};

const struct option_spec output_options[] = {
    {'o', "output", "FILE", &file_value, &shared.output, "write here, not to standard output"},
    {0},
};

const struct option_spec image_options[] = {
    {'f', "format", NULL, &image_format_value, &shared.writing.format,
     "output format (from the extension, else Netpbm)"},
    {'d', "depth", NULL, &depth_value, &shared.writing.depth,
     "bits for each sample (as in the input)"},
    {'q', "quality", "N", &quality_value, &shared.writing.quality,
     "JPEG, WebP or AVIF quality (92; AVIF 80)"},
    {0, "compression", NULL, &compression_value, &shared.writing.compression,
     "TIFF compression (none); a number sets --quality"},
    {0, "strip", "[=all|private|none]", &strip_value, &shared.writing,
     "drop all metadata, or only GPS, serial numbers, etc."},
    {0, "srgb", NULL, NULL, &shared.writing.srgb, "convert the colours to sRGB"},
    {0},
};

const struct option_spec stream_options[] = {
    {0, "progressive", NULL, NULL, &shared.writing.progressive,
     "write a pyramid's coarsest level first"},
    {0},
};

const struct option_spec batch_options[] = {
    {'O', "output-dir", "DIR", &file_value, &shared.output_dir,
     "work on many files or folders, and write into DIR"},
    {'r', "recursive", NULL, NULL, &shared.recursive,
     "with -O: do subfolders too, keeping their layout"},
    {0, "files0-from", "FILE", &file_value, &shared.files0_from,
     "with -O: read NUL-separated names"},
    {0, "skip-existing", NULL, NULL, &shared.skip_existing,
     "with -O: skip files whose outputs are up to date"},
    {0, "raw", NULL, NULL, &shared.raw, "take a folder's raw files, and not its other pictures"},
    {0},
};

const struct option_spec general_options[] = {
    {0, "light", NULL, &light_value, &shared.settings.light,
     "what floats hold (as stated, else a guess)"},
    {'j', "threads", "N", &threads_value, &shared.settings.threads,
     "number of threads (one for each CPU)"},
    {0, "memory", "SIZE", &bytes_value, &shared.settings.memory,
     "use temporary files beyond this (half of RAM)"},
    {0, "max-pixels", "N", &pixels_value, &shared.settings.max_pixels,
     "refuse pictures with more pixels than this (2G)"},
    {0, "progress", NULL, NULL, &shared.progress,
     "show progress, even if stderr is not a terminal"},
    {0, "quiet", NULL, NULL, &shared.quiet, "show no progress and no warnings"},
    {'h', "help", NULL, NULL, &shared.help, "print this help"},
    {'V', "version", NULL, NULL, &shared.version, "print the version, formats and instruction set"},
    {0},
};
