#include "common/options/abbreviations.h"

#include <string.h>

#include "common/options/values.h"

#define GENERAL "output threads memory max-pixels progress quiet help version "
#define IMAGE "linear format depth quality strip "
#define SCHEME "levels scheme border center-weight pad factor sigma "
#define BATCH "output-dir recursive files0-from skip-existing "
#define ENCODING "format depth quality compression strip srgb "
#define HUGIN                                                                                  \
    "wrap blend-levels verbose no-ciecam ciecam blend-colorspace fallback-profile gimp-alpha " \
    "save-masks load-masks layer-selector parameter "

/* The long options of each tool in each release. A release adds lines here, and changes none. */
static const struct {
    const char *tool, *options;
} released[] = {
    /* 1.0.0 */
    {"pyr-blend", GENERAL IMAGE SCHEME "progressive split at feather weight"},
    {"pyr-collapse", GENERAL IMAGE SCHEME BATCH "level partial steps"},
    {"pyr-edit", GENERAL IMAGE BATCH "progressive gain threshold quantize replace mask"},
    {"pyr-fuse", GENERAL IMAGE SCHEME "focus contrast saturation exposedness"},
    {"pyr-gauss", GENERAL IMAGE SCHEME BATCH "progressive"},
    {"pyr-grad",
     GENERAL IMAGE BATCH "progressive mode direction sigma per-channel scale step zoom crop"},
    {"pyr-info", GENERAL BATCH "json"},
    {"pyr-lap", GENERAL IMAGE SCHEME BATCH "progressive"},
    {"pyr-match", GENERAL "ratio homography draw max-features norm template"},
    {"pyr-resize", GENERAL IMAGE BATCH "factor size fit filter sigma border"},
    {"pyr-sift", GENERAL BATCH "contrast edge max-features first-octave norm draw format"},
    {"pyr-view", GENERAL IMAGE BATCH "scale"},
    /* 1.1.0, for the tools that are new or have gained options */
    {"pyr-align", GENERAL ENCODING BATCH "reference model no-crop matrices"},
    {"pyr-blend", GENERAL ENCODING SCHEME "split at feather weight linear progressive"},
    {"pyr-collapse", GENERAL ENCODING SCHEME BATCH "level partial steps linear"},
    {"pyr-edit", GENERAL ENCODING BATCH "gain threshold quantize replace mask linear progressive"},
    {"pyr-fuse", GENERAL ENCODING SCHEME BATCH HUGIN
     "align deghost reference range contrast saturation exposedness focus pick depth-map "
     "exposure-weight saturation-weight contrast-weight hard-mask soft-mask "
     "contrast-window-size contrast-edge-scale contrast-min-curvature gray-projector "
     "exposure-optimum exposure-width exposure-cutoff exposure-weight-function entropy-weight "
     "entropy-cutoff entropy-window-size linear group"},
    {"pyr-gauss", GENERAL ENCODING SCHEME BATCH "linear progressive"},
    {"pyr-grad", GENERAL ENCODING BATCH
     "mode direction sigma per-channel scale step zoom crop linear progressive"},
    {"pyr-lap", GENERAL ENCODING SCHEME BATCH "linear progressive"},
    {"pyr-mosaic", GENERAL ENCODING HUGIN
     "place seam seams equalize no-optimize optimize fine-mask coarse-mask "
     "primary-seam-generator pre-assemble no-pre-assemble checkpoint visualize "
     "image-difference optimizer-weights mask-vectorize anneal dijkstra levels linear"},
    {"pyr-resize", GENERAL ENCODING BATCH "factor size fit fill filter sigma border linear"},
    {"pyr-stitch", GENERAL ENCODING "projection flat factor crop no-crop pto layers"},
    {"pyr-tone", GENERAL ENCODING BATCH "detail contrast sigma levels border mask"},
    {"pyr-view", GENERAL ENCODING BATCH "scale linear"},
};

/* How many letters tell an option from the others of a list. All of them, if it is not listed. */
static size_t letters_needed(const char *list, const char *option)
{
    const size_t whole = strlen(option);
    size_t needed = 1;
    bool listed = false;
    for (const char *word = list; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        size_t common = 0;
        while (common < length && word[common] == option[common])
            common++;
        if (common == length && length == whole)
            listed = true;
        else if (common >= needed)
            needed = common + 1;
        word += length;
    }
    return listed && needed < whole ? needed : whole;
}

size_t shortest_released_abbreviation(const char *tool, const char *option)
{
    for (size_t i = 0; i < COUNT_OF(released); i++) {
        if (strcmp(released[i].tool, tool) != 0)
            continue;
        const size_t needed = letters_needed(released[i].options, option);
        if (needed < strlen(option))
            return needed;
    }
    return strlen(option);
}
