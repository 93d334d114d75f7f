/* Numbers in files have a decimal point, whatever locale the calling program has chosen. */
#ifndef CORE_LOCALE_H
#define CORE_LOCALE_H

#include <locale.h>

/* Affects this thread only. Returns what leave_c_locale restores. */
static inline locale_t enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static inline void leave_c_locale(locale_t before)
{
    if (before)
        freelocale(uselocale(before));
}

#endif
