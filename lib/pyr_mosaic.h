/* The mosaic is declared in pyr.h. */
#include "pyr.h"
