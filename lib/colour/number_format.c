#include "colour/number_format.h"

#include <string.h>

/* Streams store these names. */
static const char *const names[] = {
    [NUMBER_USUAL] = "",           [NUMBER_INT8] = "int8",     [NUMBER_INT16] = "int16",
    [NUMBER_INT32] = "int32",      [NUMBER_UINT32] = "uint32", [NUMBER_DOUBLE] = "double",
    [NUMBER_RADIANCE] = "radiance"};

const char *source_number_name(enum source_number number)
{
    return names[number];
}

enum source_number source_number_of(const struct colour_space *space)
{
    const struct blob name = space->sample_type;
    for (size_t i = 1; i < COUNT(names); i++)
        if (name.size == strlen(names[i]) && !memcmp(name.data, names[i], name.size))
            return (enum source_number)i;
    return NUMBER_USUAL;
}

void source_number_set(struct colour_space *space, enum source_number number)
{
    space->sample_type = (struct blob){(const uint8_t *)names[number], strlen(names[number])};
}
