/*
 * A camera, with none of pyr's code. It takes a scene as 8-bit PPM on standard input.
 *
 *   photograph light|picture|raw [NAME=VALUE]...     writes a PFM, a PPM or a Bayer DNG
 *
 * A sample v stands for the light v^2.2 2^(stops + span (mean v - 1/2)), so `span` widens the
 * range. `light` is that. `picture` has an S-shaped curve, above a `black`. `raw` has 14 bits,
 * colour filters that overlap, a white balance, and a sensor that `saturates` at a share of its
 * stated white. With preview=1 its data lie beneath a preview, as in a NEF.
 */
#include <math.h>

#include "make_common.h"

enum { BLACK = 512, WHITE = 16383 };
enum { BYTE = 1, ASCII, SHORT, LONG, RATIONAL, SIGNED_RATIONAL = 10 };

static const double filters[3][3] = {{0.7, 0.25, 0.05}, {0.15, 0.7, 0.15}, {0.05, 0.25, 0.7}};
static const double balance[3] = {2, 1, 1.6};

static char **arguments;
static size_t width, height;
static double *light;

static double setting(const char *name, double usual)
{
    const char *text = option(arguments, name);
    return text ? strtod(text, NULL) : usual;
}

static size_t read_number(void)
{
    size_t number = 0;
    int c = getchar();
    for (; c == '#'; c = getchar())
        while (c != '\n' && c != EOF)
            c = getchar();
    for (; c >= '0'; c = getchar())
        number = 10 * number + (size_t)(c - '0');
    return number;
}

static void read_scene(void)
{
    const double stops = setting("stops=", 0), span = setting("span=", 0);
    (void)read_number();
    width = read_number();
    height = read_number();
    (void)read_number();
    light = need(calloc(width * height + 1, sizeof(double[3])));
    for (double *p = light; p < light + 3 * width * height; p += 3) {
        for (size_t c = 0; c < 3; c++)
            p[c] = getchar() / 255.0;
        const double gain = exp2(stops + span * ((p[0] + p[1] + p[2]) / 3 - 0.5));
        for (size_t c = 0; c < 3; c++)
            p[c] = gain * pow(p[c], 2.2);
    }
}

static void put(uint32_t value, size_t bytes)
{
    for (; bytes--; value >>= 8)
        putchar((int)(value & 255));
}

static void write_light(void)
{
    printf("PF\n%zu %zu\n-1.0\n", width, height);
    for (size_t y = height; y--;)
        for (size_t i = 0; i < 3 * width; i++) {
            const float value = (float)light[3 * width * y + i];
            uint32_t bits = 0;
            memcpy(&bits, &value, sizeof bits);
            put(bits, 4);
        }
}

static void write_picture(void)
{
    const double black = setting("black=", 0);
    write_netpbm_header(stdout, width, height, 3, 255);
    for (size_t i = 0; i < 3 * width * height; i++) {
        const double v = pow(fmin(light[i], 1), 1 / 2.2),
                     curved = v + 0.3 * v * (1 - v) * (2 * v - 1);
        putchar((int)lround(black + (255 - black) * curved));
    }
}

struct field {
    uint32_t tag, type, count; /* of 32-bit words, for a fraction two each */
    int32_t value[18];
    const char *text;
};

static size_t field_size(const struct field *f)
{
    return (size_t)f->count * (f->type <= ASCII   ? 1
                               : f->type == SHORT ? 2
                               : f->type == LONG  ? 4
                                                  : 8);
}

static void put_values(const struct field *f, size_t padded)
{
    const size_t size = field_size(f), unit = f->type >= LONG ? 4 : size / f->count;
    for (size_t i = 0; i < size / unit; i++)
        put(f->text ? (uint32_t)f->text[i] : (uint32_t)f->value[i], unit);
    for (size_t i = size; i < padded; i++)
        putchar(0);
}

/* Each directory, with its values, takes this many bytes. */
enum { DIRECTORY_SIZE = 1024 };

static void put_directory(const struct field *fields, size_t count, size_t at)
{
    size_t used = 6 + 12 * count;
    put((uint32_t)count, 2);
    for (const struct field *f = fields; f < fields + count; f++) {
        put(f->tag, 2), put(f->type, 2), put(f->count, 4);
        if (field_size(f) <= 4)
            put_values(f, 4);
        else
            put((uint32_t)(at + used), 4), used += field_size(f);
    }
    put(0, 4);
    for (const struct field *f = fields; f < fields + count; f++)
        if (field_size(f) > 4)
            put_values(f, 0);
    for (; used < DIRECTORY_SIZE; used++)
        putchar(0);
}

static int by_tag(const void *a, const void *b)
{
    return (int)((const struct field *)a)->tag - (int)((const struct field *)b)->tag;
}

static void put_joined(const struct field *a, size_t count_a, const struct field *b, size_t count_b,
                       size_t at)
{
    struct field all[32];
    memcpy(all, a, count_a * sizeof *a);
    memcpy(all + count_a, b, count_b * sizeof *b);
    qsort(all, count_a + count_b, sizeof *all, by_tag);
    put_directory(all, count_a + count_b, at);
}

/* From XYZ to the camera's colours. */
static struct field colour_matrix(void)
{
    static const double to_srgb[3][3] = {
        {3.2405, -1.5371, -0.4985}, {-0.9693, 1.8760, 0.0416}, {0.0556, -0.2040, 1.0572}};
    struct field f = {50721, SIGNED_RATIONAL, 9, {0}, NULL};
    for (size_t i = 0; i < 9; i++) {
        double sum = 0;
        for (size_t k = 0; k < 3; k++)
            sum += filters[i / 3][k] * to_srgb[k][i % 3] / balance[i / 3];
        f.value[2 * i] = (int32_t)lround(sum * 1e6), f.value[2 * i + 1] = 1000000;
    }
    return f;
}

#define FIELD(tag, type, count, ...)          \
    {                                         \
        tag, type, count, {__VA_ARGS__}, NULL \
    }
#define LIST(fields) fields, sizeof(fields) / sizeof *(fields)

static void write_raw(void)
{
    enum {
        FIRST = 8,
        EXIF = FIRST + DIRECTORY_SIZE,
        BENEATH = EXIF + DIRECTORY_SIZE,
        DATA = BENEATH + DIRECTORY_SIZE
    };
    const int32_t w = (int32_t)width, h = (int32_t)height;
    const struct field camera[] = {{271, ASCII, 6, {0}, "Maker"},
                                   {272, ASCII, 6, {0}, "Model"},
                                   FIELD(274, SHORT, 1, (int32_t)setting("orientation=", 1)),
                                   FIELD(34665, LONG, 1, EXIF),
                                   FIELD(50706, BYTE, 4, 1, 4, 0, 0),
                                   colour_matrix(),
                                   FIELD(50728, RATIONAL, 3, 1, 2, 1, 1, 10, 16),
                                   FIELD(50778, SHORT, 1, 21)};
    const struct field sensor[] = {FIELD(254, LONG, 1, 0),        FIELD(256, LONG, 1, w),
                                   FIELD(257, LONG, 1, h),        FIELD(258, SHORT, 1, 16),
                                   FIELD(259, SHORT, 1, 1),       FIELD(262, SHORT, 1, 32803),
                                   FIELD(273, LONG, 1, DATA),     FIELD(277, SHORT, 1, 1),
                                   FIELD(278, LONG, 1, h),        FIELD(279, LONG, 1, 2 * w * h),
                                   FIELD(33421, SHORT, 2, 2, 2),  FIELD(33422, BYTE, 4, 0, 1, 1, 2),
                                   FIELD(50714, SHORT, 1, BLACK), FIELD(50717, SHORT, 1, WHITE)};
    const struct field preview[] = {
        FIELD(254, LONG, 1, 1),        FIELD(256, LONG, 1, 1),  FIELD(257, LONG, 1, 1),
        FIELD(258, SHORT, 1, 8),       FIELD(259, SHORT, 1, 1), FIELD(262, SHORT, 1, 1),
        FIELD(273, LONG, 1, DATA - 1), FIELD(279, LONG, 1, 1),  FIELD(330, LONG, 1, BENEATH)};
    const double time = setting("time=", exp2(setting("stops=", 0)) / 64);
    const struct field exif[] = {FIELD(33434, RATIONAL, 1, (int32_t)lround(time * 1e6), 1000000)};
    put(0x2a4949, 4), put(FIRST, 4);
    if (setting("preview=", 0) > 0)
        put_joined(LIST(camera), LIST(preview), FIRST);
    else
        put_joined(LIST(camera), LIST(sensor), FIRST);
    put_directory(LIST(exif), EXIF);
    put_directory(LIST(sensor), BENEATH);
    const double saturates = setting("saturates=", 1);
    for (size_t i = 0; i < width * height; i++) {
        const size_t c = i % width % 2 + i / width % 2;
        const double *p = light + 3 * i, *f = filters[c];
        const double seen = (f[0] * p[0] + f[1] * p[1] + f[2] * p[2]) / balance[c];
        put((uint32_t)lround(BLACK + (WHITE - BLACK) * fmin(seen, saturates)), 2);
    }
}

int main(int argc, char **argv)
{
    const char *kind = argc > 1 ? argv[1] : "";
    arguments = argv;
    read_scene();
    (!strcmp(kind, "raw") ? write_raw : !strcmp(kind, "picture") ? write_picture : write_light)();
    free(light);
    return fflush(stdout) != 0;
}
