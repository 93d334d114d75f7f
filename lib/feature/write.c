/* Keypoints, matches and numbers as text. The decimal mark is a point in every locale. */
#include "feature/text.h"
#include "kernel/sift.h"
#include "ops/ops.h"

/*
 * A descriptor turns with its keypoint, so only a mirroring changes it. In entry 32 v + 8 u + k, a
 * mirror keeps u, along the keypoint's direction, and reverses v and k.
 */
static void mirror_descriptor(unsigned char *out, const unsigned char *in)
{
    for (size_t v = 0; v < CELLS; v++)
        for (size_t u = 0; u < CELLS; u++)
            for (size_t k = 0; k < BINS; k++)
                out[(v * CELLS + u) * BINS + k] =
                    in[((CELLS - 1 - v) * CELLS + u) * BINS + (BINS - k) % BINS];
}

/* A keypoint as it lies in the stored picture, before its EXIF orientation was applied. */
static struct pyr_keypoint keypoint_as_stored(const pyr_keypoints *keypoints, size_t index)
{
    const struct pyr_keypoint *upright = &keypoints->list[index];
    const struct turn turn = orientation_turn(keypoints->stored_orientation);
    struct pyr_keypoint k = *upright;
    turn_back_point(turn, keypoints->width, keypoints->height, &k.x, &k.y);
    k.angle = turn.swap ? 90 - k.angle : k.angle;
    k.angle = turn.reverse_x ? 180 - k.angle : k.angle;
    k.angle = turn.reverse_y ? -k.angle : k.angle;
    if (k.angle != upright->angle)
        k.angle = fmod(k.angle + 720, 360);
    if (turn.swap ^ turn.reverse_x ^ turn.reverse_y)
        mirror_descriptor(k.descriptor, upright->descriptor);
    return k;
}

enum { RADIAN_DECIMALS = 6 };
enum { NUMBER_SIZE = 24 }; /* a sign, the 19 digits of an int64_t, a point and a separator */
enum { RECORD_SIZE = 5 * NUMBER_SIZE + 5 * PYR_DESCRIPTOR_SIZE };

/*
 * The put functions write a field and the character after it, and return where they end. With
 * snprintf in place of this one, pyr-sift takes about 4% longer on a photograph of 6 megapixels.
 */
static char *put_decimal(char *text, double value, int decimals, char after)
{
    for (int i = 0; i < decimals; i++)
        value *= 10;
    const int64_t whole = llround(value);
    char digits[NUMBER_SIZE];
    int count = 0;
    for (int64_t rest = whole < 0 ? -whole : whole; rest || count <= decimals; rest /= 10)
        digits[count++] = (char)('0' + rest % 10);
    if (whole < 0)
        *text++ = '-';
    while (count) {
        if (count == decimals)
            *text++ = '.';
        *text++ = digits[--count];
    }
    *text++ = after;
    return text;
}

/* Leading zeros are written and then overwritten, since a branch on them would mispredict. */
static char *put_bytes(char *text, const unsigned char *bytes, size_t count, char between)
{
    for (size_t i = 0; i < count; i++) {
        const unsigned byte = bytes[i];
        *text = (char)('0' + byte / 100);
        text += byte >= 100;
        *text = (char)('0' + byte / 10 % 10);
        text += byte >= 10;
        *text++ = (char)('0' + byte % 10);
        *text++ = between;
    }
    text[-1] = '\n';
    return text;
}

/* Numbers with the decimals of a position, each followed by `after`. */
static char *put_positions(char *text, const double *values, size_t count, char after)
{
    for (size_t i = 0; i < count; i++)
        text = put_decimal(text, values[i], POSITION_DECIMALS, after);
    return text;
}

/* From -pi to pi. */
static double radians(double degrees)
{
    return remainder(degrees, 360) * (PI / 180);
}

static char *put_tsv(char *text, const struct pyr_keypoint *k)
{
    text = put_positions(text, (double[]){k->x, k->y, k->sigma, k->angle}, 4, '\t');
    text = put_decimal(text, k->response, RESPONSE_DECIMALS, '\t');
    return put_bytes(text, k->descriptor, PYR_DESCRIPTOR_SIZE, '\t');
}

static char *put_lowe(char *text, const struct pyr_keypoint *k)
{
    enum { LINE = 20 };
    text = put_positions(text, (double[]){k->y, k->x, k->sigma}, 3, ' ');
    text = put_decimal(text, -radians(k->angle), RADIAN_DECIMALS, '\n');
    for (size_t i = 0; i < PYR_DESCRIPTOR_SIZE; i += LINE) {
        *text++ = ' ';
        text = put_bytes(text, k->descriptor + i, min_size(LINE, PYR_DESCRIPTOR_SIZE - i), ' ');
    }
    return text;
}

static char *put_colmap(char *text, const struct pyr_keypoint *k)
{
    const double fields[] = {k->x + COLMAP_ORIGIN, k->y + COLMAP_ORIGIN, k->sigma};
    text = put_positions(text, fields, COUNT(fields), ' ');
    text = put_decimal(text, radians(k->angle), RADIAN_DECIMALS, ' ');
    return put_bytes(text, k->descriptor, PYR_DESCRIPTOR_SIZE, ' ');
}

static void write_header(struct output *out, const pyr_keypoints *keypoints)
{
    output_printf(out, "# " SIGNATURE " version=%d", TEXT_VERSION);
    if (keypoints->width)
        output_printf(out, " width=%zu height=%zu", keypoints->width, keypoints->height);
    if (keypoints->norm)
        output_printf(out, " norm=%s", keypoints->norm == PYR_NORM_L2 ? "l2" : "root");
    output_printf(out, " count=%zu\n# x\ty\tsigma\tangle\tresponse\tdescriptor (%d columns)\n",
                  keypoints->count, PYR_DESCRIPTOR_SIZE);
}

bool pyr_write_keypoints(const pyr_keypoints *keypoints, const char *path,
                         enum pyr_keypoint_format format)
{
    static char *(*const put[])(char *, const struct pyr_keypoint *) = {
        [PYR_KEYPOINTS_TSV] = put_tsv,
        [PYR_KEYPOINTS_LOWE] = put_lowe,
        [PYR_KEYPOINTS_COLMAP] = put_colmap};
    if (!keypoints_ok(keypoints))
        return false;
    if ((size_t)format >= COUNT(put))
        return job_misuse(keypoints->job, NULL, "there is no such format of keypoints");
    struct output *out = output_open(keypoints->job, path, CONTENT_TEXT);
    if (!out)
        return false;
    if (format == PYR_KEYPOINTS_TSV)
        write_header(out, keypoints);
    else
        output_printf(out, "%zu %d\n", keypoints->count, PYR_DESCRIPTOR_SIZE);
    for (size_t i = 0; i < keypoints->count && job_ok(keypoints->job); i++) {
        char text[RECORD_SIZE];
        /* COLMAP does not apply EXIF's orientation. */
        const struct pyr_keypoint keypoint =
            format == PYR_KEYPOINTS_COLMAP ? keypoint_as_stored(keypoints, i) : keypoints->list[i];
        output_write(out, text, (size_t)(put[format](text, &keypoint) - text));
    }
    return output_finish(out);
}

bool pyr_write_matches(const pyr_matches *matches, const char *path)
{
    struct output *out = matches_ok(matches) ? output_open(matches->job, path, CONTENT_TEXT) : NULL;
    if (!out)
        return false;
    for (size_t i = 0; i < matches->count && matches_ok(matches); i++) {
        const struct pyr_match *m = &matches->list[i];
        const double fields[] = {m->a->x, m->a->y, m->b->x, m->b->y, m->distance};
        char text[COUNT(fields) * NUMBER_SIZE],
            *end = put_positions(text, fields, COUNT(fields), '\t');
        end[-1] = '\n';
        output_write(out, text, (size_t)(end - text));
    }
    return output_finish(out);
}

bool pyr_write_numbers(pyr_job *job, const double *numbers, size_t lines, size_t columns,
                       const char *path)
{
    if (lines && columns && !owner_check_pointer(job, numbers, "the array of numbers"))
        return false;
    struct output *out = job_ok(job) ? output_open(job, path, CONTENT_TEXT) : NULL;
    if (!out)
        return false;
    for (size_t line = 0; line < lines; line++)
        for (size_t k = 1; k <= columns; k++) /* adding 0 takes the sign off a zero */
            output_printf(out, "%.10g%c", *numbers++ + 0.0, k < columns ? '\t' : '\n');
    return output_finish(out);
}
