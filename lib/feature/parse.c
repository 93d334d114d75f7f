/* Reads keypoint files. The first lines of numbers tell the format; # starts a comment. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/locale.h"
#include "feature/text.h"
#include "io/source.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { GEOMETRY_FIELDS = 4 }; /* x, y, sigma and angle */
enum { SIZE = PYR_DESCRIPTOR_SIZE, MOST_FIELDS = GEOMETRY_FIELDS + 1 + SIZE };

struct keypoint_parser {
    struct input *in;
    FILE *stream; /* of `in` */
    char *text;   /* getline's buffer */
    char *unread; /* what follows a carriage return in it, or NULL */
    size_t capacity, lines_read;
    pyr_keypoints *keypoints;
    size_t line, fields; /* the last line of numbers: where it is, and how many it has */
    double field[MOST_FIELDS];
    double counted; /* the keypoints that our headers have announced */
};

#define FAIL(p, format, ...) \
    job_fail((p)->in->job, (p)->in->name, "line %zu: " format, (p)->line, __VA_ARGS__)

/* ---- Lines ---- */

/* Cuts the first word off a text, or returns NULL. strtok_r is slower on words this short. */
static const char *next_word(char **text)
{
    char *word = *text;
    while (isspace((unsigned char)*word))
        word++;
    char *end = word;
    while (*end && !isspace((unsigned char)*end))
        end++;
    *text = end + (*end != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

/* Whether a whole word is a finite number. Most are integers, which strtol reads much faster. */
static bool parse_number(const char *word, double *value)
{
    char *end = NULL;
    *value = (double)strtol(word, &end, 10);
    if (*end)
        *value = strtod(word, &end);
    return end > word && !*end && isfinite(*value);
}

static bool read_setting(struct keypoint_parser *p, const char *word)
{
    const size_t key = strlen("version=");
    double version;
    if (!strncmp(word, "version=", key) &&
        !(parse_number(word + key, &version) && version <= TEXT_VERSION))
        return FAIL(p, "this pyr reads keypoints up to version %d, not '%.40s'", TEXT_VERSION,
                    word + key);
    double count;
    if (!strncmp(word, "count=", strlen("count=")) && parse_number(word + strlen("count="), &count))
        p->counted += count;
    const enum pyr_norm norm = !strcmp(word, "norm=root") ? PYR_NORM_ROOT
                               : !strcmp(word, "norm=l2") ? PYR_NORM_L2
                                                          : PYR_NORM_AUTO;
    if (norm && p->keypoints->norm && norm != p->keypoints->norm)
        return FAIL(p, "'%s' differs from the norm above it", word);
    if (norm)
        p->keypoints->norm = norm;
    return true;
}

/* A spreadsheet's #VALUE! or #N/A stands where a number was. */
static bool opens_comment(const char *word)
{
    const char last = word[strlen(word) - 1];
    return *word == '#' && !(word[1] >= 'A' && word[1] <= 'Z' && (last == '!' || last == '?')) &&
           strcmp(word, "#N/A") != 0;
}

/* The rest of a line, after a word that begins with #. Ours holds settings. */
static bool read_comment(struct keypoint_parser *p, const char *opening, char **rest)
{
    const char *word = next_word(rest);
    if (strcmp(opening, "#") != 0 || !word || strcmp(word, SIGNATURE) != 0)
        return true;
    while ((word = next_word(rest)))
        if (!read_setting(p, word))
            return false;
    return true;
}

static bool read_words(struct keypoint_parser *p, char *line)
{
    for (const char *word = NULL; (word = next_word(&line));) {
        double value = 0;
        p->line = p->lines_read;
        if (opens_comment(word))
            return read_comment(p, word, &line);
        if (!parse_number(word, &value))
            return FAIL(p, "'%.40s' is not a number%s", word,
                        strpbrk(word, ",;") ? "; use decimal points, and tabs or spaces" : "");
        if (p->fields++ < MOST_FIELDS)
            p->field[p->fields - 1] = value;
    }
    return true;
}

static bool read_line(struct keypoint_parser *p)
{
    const ssize_t size = getline(&p->text, &p->capacity, p->stream);
    if (size < 0)
        return !feof(p->stream) && job_out_of_memory(p->in->job);
    const size_t mark = strlen(BYTE_ORDER_MARK);
    p->unread = p->text + (!p->lines_read++ && !strncmp(p->text, BYTE_ORDER_MARK, mark) ? mark : 0);
    return strlen(p->text) == (size_t)size ||
           job_fail(p->in->job, p->in->name,
                    "holds NUL bytes, so it is not UTF-8 text; save UTF-16 as UTF-8");
}

/* Reads the next line that has numbers. Returns false at the end, or on failure. */
static bool read_numbers(struct keypoint_parser *p)
{
    for (p->fields = 0; !p->fields;)
        if (!(p->unread || read_line(p)) || !read_words(p, strsep(&p->unread, "\r")))
            return false;
    return job_ok(p->in->job);
}

/* ---- Keypoints ---- */

static bool expect_fields(struct keypoint_parser *p, size_t count)
{
    return p->fields == count || FAIL(p, "expected %zu numbers, but found %zu", count, p->fields);
}

static bool check_ranges(struct keypoint_parser *p, const struct pyr_keypoint *k)
{
    const double limit = 2.0 * PYR_MAX_SIDE;
    const char *wrong = fabs(k->x) > limit || fabs(k->y) > limit ? "position"
                        : k->sigma <= 0 || k->sigma > limit      ? "scale"
                        : fabs(k->angle) > 361                   ? "angle"
                        : fabs(k->response) > limit              ? "response"
                                                                 : NULL;
    return !wrong || FAIL(p, "the keypoint's %s is out of range", wrong);
}

/* Takes the line's fields from `first` on. */
static bool take_entries(struct keypoint_parser *p, size_t first, unsigned char *entries)
{
    for (size_t i = first; i < p->fields; i++) {
        const double value = p->field[i];
        if (value < 0 || value > 255 || value != (int)value)
            return FAIL(p, "column %zu is not a whole number from 0 to 255", i + 1);
        *entries++ = (unsigned char)value;
    }
    return true;
}

static bool read_tsv(struct keypoint_parser *p, struct pyr_keypoint *k)
{
    const double *f = p->field;
    *k = (struct pyr_keypoint){f[0], f[1], f[2], f[3], f[4], {0}};
    return expect_fields(p, GEOMETRY_FIELDS + 1 + SIZE) && check_ranges(p, k) &&
           take_entries(p, GEOMETRY_FIELDS + 1, k->descriptor);
}

static bool read_colmap(struct keypoint_parser *p, struct pyr_keypoint *k)
{
    const double *f = p->field;
    *k = (struct pyr_keypoint){
        f[0] - COLMAP_ORIGIN, f[1] - COLMAP_ORIGIN, f[2], f[3] * (180 / PI), 0, {0}};
    return expect_fields(p, GEOMETRY_FIELDS + SIZE) && check_ranges(p, k) &&
           take_entries(p, GEOMETRY_FIELDS, k->descriptor);
}

static bool read_lowe(struct keypoint_parser *p, struct pyr_keypoint *k)
{
    const double *f = p->field;
    *k = (struct pyr_keypoint){f[1], f[0], f[2], f[3] * (-180 / PI), 0, {0}};
    if (!expect_fields(p, GEOMETRY_FIELDS) || !check_ranges(p, k))
        return false;
    for (size_t have = 0; have < SIZE; have += p->fields) {
        if (!read_numbers(p) || have + p->fields > SIZE)
            return FAIL(p, "a descriptor must have %d numbers, but has %zu", SIZE,
                        have + p->fields);
        if (!take_entries(p, 0, k->descriptor + have))
            return false;
    }
    return true;
}

typedef bool record_reader(struct keypoint_parser *p, struct pyr_keypoint *k);

/* From the current line to the end of the file. */
static void read_records(struct keypoint_parser *p, record_reader *read_record)
{
    struct pyr_keypoint keypoint;
    while (read_record(p, &keypoint)) {
        if (keypoint.angle < 0 || keypoint.angle >= 360)
            keypoint.angle = fmod(keypoint.angle + 720, 360);
        if (!keypoints_append(p->keypoints, &keypoint) || !read_numbers(p))
            return;
    }
}

static void reread_as_lowes(pyr_keypoints *keypoints)
{
    for (struct pyr_keypoint *k = keypoints->list; k < keypoints->list + keypoints->count; k++) {
        const double first_field = k->x + COLMAP_ORIGIN;
        k->x = k->y + COLMAP_ORIGIN;
        k->y = first_field;
        k->angle = fmod(360 - k->angle, 360);
    }
}

static bool read_counted(struct keypoint_parser *p)
{
    const double count = p->field[0];
    const size_t header = p->line;
    if (p->field[1] != SIZE || count < 0 || count > UINT32_MAX || count != floor(count))
        return FAIL(p, "expected a count of keypoints, and then %d", SIZE);
    const bool one_line_each = read_numbers(p) && p->fields >= SIZE;
    if (p->fields && job_ok(p->in->job))
        read_records(p, one_line_each ? read_colmap : read_lowe);
    if (one_line_each && keypoints_are_lowes(p->keypoints))
        reread_as_lowes(p->keypoints);
    return (double)p->keypoints->count == count ||
           FAIL(p, "the file ends after %zu keypoints, but line %zu promises %zu",
                p->keypoints->count, header, (size_t)count);
}

/* A byte-order mark of UTF-16 counts too, so that the message can name the encoding. */
bool looks_like_keypoints(struct input *in)
{
    if (input_peek(in, 2) < 2)
        return false;
    const uint8_t *head = in->next;
    if (head[0] == '#')
        return head[1] != '?'; /* as in Radiance */
    return head[0] == 0xff ? head[1] == 0xfe
                           : head[0] && strchr("0123456789- \t\r\n\xef\xfe", head[0]);
}

static ssize_t read_input(void *in, char *bytes, size_t size)
{
    return (ssize_t)input_read(in, bytes, size);
}

const pyr_keypoints *parse_keypoints(struct input *in, size_t most)
{
    struct keypoint_parser p = {.in = in, .keypoints = keypoints_new(in->job, in->name)};
    if (!p.keypoints)
        return NULL;
    p.stream = fopencookie(in, "r", (cookie_io_functions_t){.read = read_input});
    if (!p.stream) {
        job_out_of_memory(in->job);
        return NULL;
    }
    const locale_t before = enter_c_locale();
    if (!read_numbers(&p)) {
        if (!p.keypoints->norm)
            job_fail(in->job, in->name, "has neither keypoints nor pyr-sift's header");
    } else if (p.fields == 2) {
        read_counted(&p);
    } else {
        read_records(&p, read_tsv);
    }
    leave_c_locale(before);
    free(p.text);
    (void)fclose(p.stream);
    if (job_ok(in->job) && (double)p.keypoints->count < p.counted) /* lines may be deleted */
        job_warn(in->job, in->name,
                 "has only %zu of the %.0f keypoints that its header counts; was it cut short?",
                 p.keypoints->count, p.counted);
    return keypoints_done(p.keypoints, most);
}

/* A file either lists keypoints, or is a picture to find them in. */
const pyr_keypoints *pyr_read_keypoints(pyr_job *job, const char *path,
                                        const struct pyr_sift *options)
{
    struct input *in = input_open(job, path);
    if (!in)
        return NULL;
    if (!looks_like_keypoints(in))
        return pyr_sift(read_source(source_open(in)), options);
    const pyr_keypoints *keypoints = parse_keypoints(in, options ? options->max_features : 0);
    input_close(in);
    return keypoints;
}
