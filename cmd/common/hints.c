#include "common/report.h"

#include <string.h>

#include "common/options/values.h"

/* A test checks that the library still says each of these phrases. */
static const struct {
    const char *library, *tool;
} phrases[] = {
    {"a feather uses no pyramid, so it takes no levels or scheme",
     "--feather uses no pyramid, so it takes no --levels or scheme"},
    {"; set the levels to ", "; give --levels "},
    {"; raise the budget or set TMPDIR", "; raise --memory or set TMPDIR"},
    {"pixels; raise that limit", "pixels; raise --max-pixels"},
    {"raise the step, or show a part", "raise --step, or use --crop"},
    {"use one norm for both", "use one --norm for both"},
    {"try a least contrast of ", "try pyr-sift --contrast "},
    {"is a terminal; use a file, or a pipe", "is a terminal; use -o FILE, or a pipe"},
    {"; a partial read takes what there is", "; pyr-collapse --partial takes what there is"},
    {"; a partial read needs a progressive stream", "; --partial needs pyr-lap --progressive"},
    {"; it can only be read alone", "; give it alone, or use -O for a batch"},
    {"takes a depth of", "takes a --depth of"},
    {"; a scale is for", "; --scale is for"},
    {"resize or crop one of them", "resize or crop one of them (pyr-resize --fill WxH)"},
    {"; build them from a linear image", "; give --linear to pyr-lap"},
    {"; convert that one to sRGB first", "; convert that one first, with pyr-collapse --srgb"},
    {"or fuse the frames as they are", "or give --no-align"},
    {"but the list of exposures has", "but --ev has"},
    {"; list them in the frames' order, or give none",
     "; give --ev in the frames' order, or leave it out"},
    {"give the frames' exposures", "give the frames' exposures with --ev"},
    {"that format is for the tiles of NAME.dzi; a TIFF takes a compression",
     "that --format is for the tiles of NAME.dzi; a TIFF takes --compression jpeg"},
    {"a centre weight goes only", "--center-weight goes only"},
    {"padding goes only", "--pad goes only"},
    {"a factor goes only", "--factor goes only"},
    {"a sigma goes only with the stack scheme",
     "--sigma goes only with the stack scheme; add --scheme stack"},
    {"was built without padding", "was built without --pad"},
};

/* A message starts with a file's name, which may hold any words. So the last phrase counts. */
void say_with_options(void (*say)(const char *format, ...), const char *message)
{
    for (size_t at = strlen(message); at--;)
        for (size_t i = 0; i < COUNT_OF(phrases); i++) {
            const size_t length = strlen(phrases[i].library);
            if (!strncmp(message + at, phrases[i].library, length)) {
                say("%.*s%s%s", (int)at, message, phrases[i].tool, message + at + length);
                return;
            }
        }
    say("%s", message);
}
