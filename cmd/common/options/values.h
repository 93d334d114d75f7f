/* What options take. Every parser accepts a whole text or nothing, and ignores the locale. */
#ifndef CMD_OPTIONS_VALUES_H
#define CMD_OPTIONS_VALUES_H

#include <stdbool.h>
#include <stddef.h>

struct value_type {
    const char *takes; /* completes "--option takes ..." */
    bool (*parse)(const struct value_type *type, const char *text, void *target);
    double least, most;       /* for numbers, inclusive */
    const char *const *words; /* for a choice, which sets an enum to the index of its word */
    size_t count;             /* of the words; some may be NULL */
    /* In place of `words`, for a choice that the library lists. See choice_word. */
    bool (*word_at)(unsigned index, const char **word);
};

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Initialisers for types, which set a size_t, a double and an enum. */
#define WHOLE(least, most, takes)                      \
    {                                                  \
        takes, parse_whole, least, most, NULL, 0, NULL \
    }
#define REAL(least, most, takes)                      \
    {                                                 \
        takes, parse_real, least, most, NULL, 0, NULL \
    }
#define CHOICE(words)                                          \
    {                                                          \
        NULL, parse_choice, 0, 0, words, COUNT_OF(words), NULL \
    }
#define CUSTOM(parse, takes)              \
    {                                     \
        takes, parse, 0, 0, NULL, 0, NULL \
    }
#define ABOVE_ZERO 1e-30

bool parse_whole(const struct value_type *type, const char *text, void *target);
bool parse_real(const struct value_type *type, const char *text, void *target);
bool parse_choice(const struct value_type *type, const char *text, void *target);

/* Gets the word for a value of a choice, or NULL if it has none. False past the last value. */
bool choice_word(const struct value_type *type, unsigned index, const char **word);

/* A double given as 0.25, 1/4 or 25%, between the type's limits. */
bool parse_ratio(const struct value_type *type, const char *text, void *target);

struct box {
    size_t width, height; /* a side that is left out is 0 */
};

struct position {
    bool given;
    long x, y;
};

struct angles {
    double yaw, pitch, roll;
};

struct split {
    char axis; /* 'x', 'y', or 0 if there is none */
    double share;
};

extern const struct value_type file_value;     /* const char *, not empty */
extern const struct value_type sigma_value;    /* double */
extern const struct value_type levels_value;   /* size_t, or "max" for PYR_MAX_LEVELS */
extern const struct value_type scale_value;    /* double, or "auto" for 0 */
extern const struct value_type bytes_value;    /* size_t, with K, M, G or T as powers of 1024 */
extern const struct value_type pixels_value;   /* size_t, with K, M, G or T as powers of 1000 */
extern const struct value_type size_value;     /* struct box: WxH, Wx or xH */
extern const struct value_type fit_value;      /* the same, or N for NxN */
extern const struct value_type fill_value;     /* struct box: WxH or N */
extern const struct value_type grid_value;     /* struct box: COLSxROWS */
extern const struct value_type angles_value;   /* struct angles: YAW,PITCH,ROLL */
extern const struct value_type region_value;   /* struct pyr_region: WxH+X+Y */
extern const struct value_type position_value; /* struct position: X,Y */
extern const struct value_type split_value;    /* struct split: x or y, and :PERCENT */

/* If a valid value is so small that another unit was probably meant, says which it has; or NULL. */
const char *overlooked_unit(const struct value_type *type, const char *text);

/* Reads up to `most` numbers or fractions between commas. Returns how many; 0 if it cannot. */
size_t scan_list(const char *text, double *numbers, size_t most);

/* Reads "K=", "K-L=" or "K-=" and returns what follows it; or NULL. */
const char *scan_levels(const char *text, size_t *first, size_t *last);

#endif
