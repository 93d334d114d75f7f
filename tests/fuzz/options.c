/* Any text either is refused as an option's value, or gives one in the promised range. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/options/values.h"
#include "io/write.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool promise)
{
    if (!promise)
        abort();
}

static bool accepts(const struct value_type *type, const char *text, void *target)
{
    return type->parse(type, text, target);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (!text)
        abort();
    double real = 0;
    size_t whole = 0, last = 0;
    struct box box;
    struct pyr_region region;
    struct position at;
    struct split split;
    require(!accepts(&sigma_value, text, &real) || (real > 0 && real <= PYR_MAX_SIGMA));
    require(!accepts(&scale_value, text, &real) || (real >= 0 && real <= 1e30));
    require(!accepts(&levels_value, text, &whole) || (whole >= 1 && whole <= PYR_MAX_LEVELS));
    require(!accepts(&bytes_value, text, &whole) || whole >= 1);
    require(!accepts(&pixels_value, text, &whole) || whole >= 1);
    require(!accepts(&size_value, text, &box) ||
            (box.width + box.height && box.width <= PYR_MAX_SIDE && box.height <= PYR_MAX_SIDE));
    require(!accepts(&region_value, text, &region) ||
            (region.width && region.height && region.x < PYR_MAX_SIDE && region.y < PYR_MAX_SIDE));
    require(!accepts(&position_value, text, &at) ||
            (labs(at.x) <= PYR_MAX_SIDE && labs(at.y) <= PYR_MAX_SIDE));
    require(!accepts(&split_value, text, &split) || (split.share >= 0 && split.share <= 1));
    require(!scan_levels(text, &whole, &last) || whole <= last);

    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = MIB});
    require(!is_numbered(text) || strstr(numbered_path(job, text, 1023), "1023"));
    require(pyr_format_of_name(text) == PYR_FORMAT_AUTO || strchr(text, '.'));
    pyr_end(job);
    free(text);
    return 0;
}
