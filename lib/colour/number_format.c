#include <string.h>

#include "colour/space.h"

/* Streams store these names. */
static const char *const names[] = {
    [NUMBER_USUAL] = "",           [NUMBER_INT8] = "int8",     [NUMBER_INT16] = "int16",
    [NUMBER_INT32] = "int32",      [NUMBER_UINT32] = "uint32", [NUMBER_DOUBLE] = "double",
    [NUMBER_RADIANCE] = "radiance"};

const char *number_format_name(enum number_format number)
{
    return names[number];
}

enum number_format number_format_of(const struct colour_space *space)
{
    const struct blob name = space->sample_type;
    for (size_t i = 1; i < COUNT(names); i++)
        if (name.size == strlen(names[i]) && !memcmp(name.data, names[i], name.size))
            return (enum number_format)i;
    return NUMBER_USUAL;
}

void number_format_set(struct colour_space *space, enum number_format number)
{
    space->sample_type = (struct blob){(const uint8_t *)names[number], strlen(names[number])};
}
