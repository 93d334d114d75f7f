#include "meta/colour_space.h"

#include <string.h>

enum { ICC_SPACE_AT = 16, ICC_SPACE_SIZE = 4 }; /* the header's "data colour space" signature */

static bool same_bytes(const struct blob *a, const struct blob *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

/* The first profile is kept. A later one is adopted only if the result is untagged, or was grey. */
bool colour_space_merge(struct colour_space *result, const struct colour_space *input,
                        struct colour_mix mix)
{
    result->linear = result->linear || input->linear;
    if (!input->icc.size || same_bytes(&input->icc, &result->icc))
        return true;
    const bool may_adopt = !result->icc.size && !result->png_chunks.size && !mix.stays_untagged;
    const bool compatible = may_adopt && mix.input_colours >= mix.result_colours;
    if (compatible || mix.input_colours > mix.result_colours) {
        result->icc = input->icc;
        result->png_chunks = input->png_chunks;
    }
    return compatible;
}

void colour_space_untag(struct colour_space *space)
{
    *space = (struct colour_space){.linear = space->linear};
}

void colour_space_check_profile(pyr_job *job, const char *name, struct colour_space *space,
                                bool grey)
{
    if (space->icc.size < ICC_SPACE_AT + ICC_SPACE_SIZE ||
        !memcmp(space->icc.data + ICC_SPACE_AT, grey ? "GRAY" : "RGB ", ICC_SPACE_SIZE))
        return;
    job_warn(job, name, "the ICC profile does not fit %s pixels; dropped", grey ? "grey" : "RGB");
    space->icc = (struct blob){0};
}
