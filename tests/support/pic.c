/*
 * Reads P5, P6, PAM, PFM and pyramid streams as pyr(5) describes them, with none of pyr's code.
 *
 *   pic sizes FILE       WxH of each image, on one line
 *   pic depth FILE       CHANNELSxMAXVAL, or CHANNELSxfloat, of the first image
 *   pic dump FILE [N]    "x y sample..." for each pixel of image N: integers as stored, or floats
 *   pic range FILE [N]   the least and greatest sample, likewise
 *   pic diff A B         the greatest difference over all images, in 0..1 units
 *   pic psnr A B         in dB
 *   pic raster MAXVAL    numbers on standard input, rounded and clamped, as a raw raster
 *   pic raster float     the same numbers as big-endian floats
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct image {
    size_t width, height, channels, maxval; /* maxval is 0 for floats */
    double *sample;
};

_Noreturn static void die(const char *why)
{
    (void)fprintf(stderr, "pic: %s\n", why);
    exit(1);
}

static FILE *open_file(const char *path)
{
    FILE *file = strcmp(path, "-") != 0 ? fopen(path, "rb") : stdin;
    if (!file)
        die("cannot open the file");
    return file;
}

/* The next word outside comments, and one white space after it. Empty at the end. */
static const char *word(FILE *file)
{
    static char text[64];
    size_t length = 0;
    for (int c = 0; (c = getc(file)) != EOF && length + 1 < sizeof text;) {
        if (c == '#')
            while (c != '\n' && c != EOF)
                c = getc(file);
        if (c > ' ')
            text[length++] = (char)c;
        else if (length)
            break;
    }
    text[length] = '\0';
    return text;
}

static size_t number(FILE *file)
{
    return strtoul(word(file), NULL, 10);
}

static void read_pam_header(FILE *file, struct image *image)
{
    bool floats = false;
    for (const char *key = word(file); strcmp(key, "ENDHDR") != 0; key = word(file)) {
        if (!strcmp(key, "WIDTH"))
            image->width = number(file);
        else if (!strcmp(key, "HEIGHT"))
            image->height = number(file);
        else if (!strcmp(key, "DEPTH"))
            image->channels = number(file);
        else if (!strcmp(key, "MAXVAL"))
            image->maxval = number(file);
        else if (!strcmp(key, "TUPLTYPE"))
            floats = strstr(word(file), "PYR_FLOAT32_");
        else
            die("bad PAM header");
    }
    if (floats) {
        image->channels /= 2;
        image->maxval = 0;
    }
}

static double read_sample(FILE *file, size_t maxval, bool little_endian)
{
    const size_t bytes = !maxval ? 4 : maxval > 255 ? 2 : 1;
    uint32_t bits = 0;
    for (size_t i = 0; i < bytes; i++) {
        const int c = getc(file);
        if (c == EOF)
            die("cut short");
        bits |= (uint32_t)c << 8 * (little_endian ? i : bytes - 1 - i);
    }
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    return maxval ? (double)bits : (double)real;
}

static bool read_image(FILE *file, struct image *image)
{
    free(image->sample);
    *image = (struct image){0};
    const char *magic = word(file);
    if (!*magic)
        return false;
    const char kind = magic[1];
    if (*magic != 'P' || !kind || !strchr("567Ff", kind))
        die("not a format that pic reads");
    const bool pfm = kind == 'F' || kind == 'f';
    bool little_endian = false;
    if (kind == '7') {
        read_pam_header(file, image);
    } else {
        image->channels = kind == '6' || kind == 'F' ? 3 : 1;
        image->width = number(file);
        image->height = number(file);
        if (pfm)
            little_endian = *word(file) == '-';
        else
            image->maxval = number(file);
    }
    const size_t pitch = image->width * image->channels;
    if (!pitch || !image->height ||
        !(image->sample = calloc(image->height, pitch * sizeof(double))))
        die("bad size");
    for (size_t y = 0; y < image->height; y++)
        for (size_t i = 0; i < pitch; i++)
            image->sample[(pfm ? image->height - 1 - y : y) * pitch + i] =
                read_sample(file, image->maxval, little_endian);
    return true;
}

static size_t samples(const struct image *image)
{
    return image->width * image->height * image->channels;
}

static double value(const struct image *image, size_t i)
{
    return image->sample[i] / (image->maxval ? (double)image->maxval : 1);
}

static void compare(const char *first, const char *second, bool psnr)
{
    static struct image a, b;
    FILE *file_a = open_file(first), *file_b = open_file(second);
    double largest = 0, squares = 0, count = 0;
    while (read_image(file_a, &a) + read_image(file_b, &b)) {
        if (!a.sample || !b.sample || a.width != b.width || a.height != b.height ||
            a.channels != b.channels)
            die("the shapes differ");
        for (size_t i = 0; i < samples(&a); i++) {
            const double difference = fabs(value(&a, i) - value(&b, i));
            if (!isfinite(difference))
                die("a sample is not finite");
            largest = fmax(largest, difference);
            squares += difference * difference;
        }
        count += (double)samples(&a);
    }
    if (count == 0)
        die("there is no image");
    printf("%.12f\n", psnr ? fmin(10 * log10(count / squares), 999) : largest);
}

static void describe(const char *command, const struct image *image)
{
    double least = INFINITY, greatest = -INFINITY;
    const bool dump = !strcmp(command, "dump");
    for (size_t i = 0; i < samples(image); i++) {
        const size_t pixel = i / image->channels, c = i % image->channels;
        if (!isfinite(image->sample[i]))
            die("a sample is not finite");
        least = fmin(least, image->sample[i]);
        greatest = fmax(greatest, image->sample[i]);
        if (dump && !c)
            printf("%zu %zu", pixel % image->width, pixel / image->width);
        if (dump)
            printf(" %.9g%s", image->sample[i], c + 1 == image->channels ? "\n" : "");
    }
    if (!strcmp(command, "range"))
        printf("%.9g %.9g\n", least, greatest);
    else if (!strcmp(command, "depth"))
        image->maxval ? printf("%zux%zu\n", image->channels, image->maxval)
                      : printf("%zuxfloat\n", image->channels);
    else if (!dump)
        die("no such command");
}

static void raster(double maxval)
{
    for (const char *text = word(stdin); *text; text = word(stdin)) {
        const unsigned sample = (unsigned)fmin(fmax(floor(strtod(text, NULL) + 0.5), 0), maxval);
        if (maxval > 255)
            putchar((int)(sample >> 8));
        putchar((int)(sample & 255));
    }
}

static void float_raster(void)
{
    for (const char *text = word(stdin); *text; text = word(stdin)) {
        const float sample = strtof(text, NULL);
        uint32_t bits;
        memcpy(&bits, &sample, sizeof bits);
        for (int shift = 24; shift >= 0; shift -= 8)
            putchar((int)(bits >> shift & 255));
    }
}

int main(int argc, char **argv)
{
    static struct image image;
    if (argc < 3)
        die("see the top of pic.c for usage");
    const char *command = argv[1];
    if (!strcmp(command, "raster") && !strcmp(argv[2], "float")) {
        float_raster();
    } else if (!strcmp(command, "raster")) {
        raster(strtod(argv[2], NULL));
    } else if (argc == 4 && (!strcmp(command, "diff") || !strcmp(command, "psnr"))) {
        compare(argv[2], argv[3], *command == 'p');
    } else {
        FILE *file = open_file(argv[2]);
        const size_t wanted = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
        const bool sizes = !strcmp(command, "sizes");
        size_t index = 0;
        for (; read_image(file, &image); index++) {
            if (sizes)
                printf("%s%zux%zu", index ? " " : "", image.width, image.height);
            else if (index == wanted)
                describe(command, &image);
        }
        if (index <= wanted)
            die("there is no such image");
        if (sizes)
            putchar('\n');
    }
    return fflush(stdout) != 0;
}
