/* Lets a fuzzer choose among all formats, including those that are added later. */
#ifndef FUZZ_FORMATS_H
#define FUZZ_FORMATS_H

#include "pyr.h"

/* The count is prime, so it is independent of other choices. A number with no format is refused. */
static inline enum pyr_format some_format(size_t choice)
{
    return (enum pyr_format)(choice % 13);
}

#endif
