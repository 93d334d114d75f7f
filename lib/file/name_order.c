/* Natural order. strverscmp will not do: it heeds case, and takes 009 for a fraction below 2. */
#include <string.h>

#include "pyr.h"

#define DIGITS "0123456789"

/* Compares the runs of digits at *a and *b by value, and moves past them. */
static int compare_digits(const char **a, const char **b)
{
    const char *first = *a + strspn(*a, "0"), *second = *b + strspn(*b, "0");
    const size_t digits = strspn(first, DIGITS), others = strspn(second, DIGITS);
    *a = first + digits;
    *b = second + others;
    return digits == others ? strncmp(first, second, digits) : digits < others ? -1 : 1;
}

/* The dot comes first, so that "a.jpg" precedes "a (2).jpg" and "a-1.jpg". */
static int rank(char c)
{
    return c == '.' ? 1 : 2 * (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c);
}

int pyr_compare_names(const char *a, const char *b)
{
    int order = 0;
    for (const char *x = a, *y = b; !order && (*x || *y);) {
        if (*x >= '0' && *x <= '9' && *y >= '0' && *y <= '9')
            order = compare_digits(&x, &y);
        else
            order = rank(*x++) - rank(*y++);
    }
    return order ? order : strcmp(a, b);
}
