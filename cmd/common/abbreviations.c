#include "abbreviations.h"

#include <string.h>

#include "values.h"

#define GENERAL "output threads memory max-pixels progress quiet help version "
#define IMAGE "linear format depth quality strip "
#define SCHEME "levels scheme border center-weight pad factor sigma "
#define BATCH "output-dir recursive files0-from skip-existing "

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
