/*
 * A user's program for what release 1.1.0 added. It must build and pass, unchanged, with every
 * later library. It runs in an empty folder. Its expected values come from the maths, since a later
 * release may correct pixels.
 */
#include <math.h>
#include <pyr.h>
#include <stdio.h>
#include <string.h>

enum { W = 120, H = 96, SHIFT = 8, PAN = 40 };

static int failures;
static float left[H][W], moved[H][W], right[H][W], dark[H][W], light[H][W], out[4 * H * W];

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static void expect(bool holds, const char *text, int line)
{
    if (!holds) {
        printf("line %d: %s\n", line, text);
        failures++;
    }
}

static double next_random(unsigned long long *state)
{
    *state = *state * 16807 % 2147483647;
    return (double)*state / 2147483647;
}

static float spots_at(int x, int y)
{
    unsigned long long state = 12345;
    double sum = 0.5;
    for (int k = 0; k < 260; k++) {
        const double dx = x - (W + PAN) * next_random(&state), dy = y - H * next_random(&state);
        if (fabs(dx) < 16 && fabs(dy) < 16)
            sum += (k % 2 ? 0.25 : -0.25) * exp(-(dx * dx + dy * dy) / (3 + k % 12));
    }
    return (float)fmin(fmax(sum, 0), 1);
}

static const pyr_image *picture(pyr_job *job, float samples[H][W])
{
    return pyr_from_floats(job, samples[0], W, H, 1);
}

static const pyr_frames *pair(pyr_job *job, float first[H][W], float second[H][W])
{
    const pyr_image *const both[] = {picture(job, first), picture(job, second)};
    return pyr_frames_of(both, 2);
}

static bool has_size(const pyr_image *image, double width, double height, double tolerance)
{
    struct pyr_shape s;
    return pyr_shape(image, 0, &s) && fabs((double)s.width - width) <= tolerance &&
           fabs((double)s.height - height) <= tolerance;
}

/* Whether an image's first channel has this value at x, half way down. */
static bool shows(const pyr_image *image, size_t x, double value)
{
    struct pyr_shape s;
    return pyr_shape(image, 0, &s) && s.width * s.height * s.channels <= COUNT(out) &&
           pyr_to_floats(image, 0, out) &&
           fabs(out[(s.height / 2 * s.width + x) * s.channels] - value) < 0.01;
}

static int lines_starting(const char *path, const char *text)
{
    char line[1000];
    int count = 0;
    FILE *file = fopen(path, "r");
    while (file && fgets(line, sizeof line, file))
        count += !strncmp(line, text, strlen(text));
    return file && !fclose(file) ? count : -1;
}

static void frames(pyr_job *job)
{
    const char *const stream[] = {"frames.pyr"}, *const files[] = {"0.png", "1.png"};
    EXPECT(pyr_write_frames(pair(job, dark, light), stream[0], NULL));
    const pyr_frames *read = pyr_read_frames(job, stream, 1);
    EXPECT(pyr_frame_count(read) == 2 && shows(pyr_frame(read, 1), 9, 0.8));
    EXPECT(!strcmp(pyr_frame_name(read, 1), "frames.pyr[1]"));
    EXPECT(pyr_write_frames(read, "%d.png", &(struct pyr_output){.numbered = true, .srgb = true}));
    EXPECT(shows(pyr_frame(pyr_read_frames(job, files, 2), 0), 9, 0.2));
    struct pyr_exif exif = {.time = 1, .exposure_time = 1, .exposure_bias = 1};
    EXPECT(pyr_exif(pyr_frame(read, 0), &exif));
    EXPECT(exif.time == 0 && exif.exposure_time == 0 && exif.exposure_bias == 0);
}

static void alignment(pyr_job *job)
{
    const enum pyr_motion models[] = {PYR_MOTION_AUTO, PYR_MOTION_SHIFT, PYR_MOTION_SIMILARITY,
                                      PYR_MOTION_HOMOGRAPHY};
    for (size_t i = 0; i < COUNT(models); i++) {
        const struct pyr_align options = {
            .model = models[i], .has_reference = true, .reference = 1, .no_crop = i % 2};
        const pyr_frames *aligned = pyr_align(pair(job, left, moved), &options);
        struct pyr_alignment first = {0};
        EXPECT(pyr_alignment(aligned, 0, &first) && first.reference == 1 && first.score > 0.5);
        EXPECT(fabs(first.matrix[2] - SHIFT) < 0.2 && fabs(first.matrix[5]) < 0.2);
        EXPECT(has_size(pyr_frame(aligned, 0), options.no_crop ? W : W - SHIFT, H, 3));
        EXPECT(pyr_write_alignment(aligned, "matrices") && lines_starting("matrices", "") == 2);
    }

    double h[9] = {0};
    const pyr_keypoints *a = pyr_sift(picture(job, left), &(struct pyr_sift){.stretch = true});
    EXPECT(pyr_match_homography(a, pyr_sift(picture(job, moved), NULL), 0, h));
    EXPECT(fabs(h[2] + SHIFT) < 0.5 && fabs(h[5]) < 0.5);
}

/* Copies of one picture fuse to that picture. */
static void fusion(pyr_job *job)
{
    const pyr_image *depth = NULL;
    const char *displaced = "";
    const struct pyr_fuse *const options[] = {
        &(struct pyr_fuse){.range = PYR_RANGE_AUTO, .displaced = &displaced},
        &(struct pyr_fuse){
            .range = PYR_RANGE_FIT, .deghost = true, .has_reference = true, .reference = 1},
        &(struct pyr_fuse){.range = PYR_RANGE_CLIP, .focus = true, .pick = PYR_PICK_BAND},
        &(struct pyr_fuse){.focus = true, .pick = PYR_PICK_DEPTH, .depth_map = &depth}};
    for (size_t i = 0; i < 4; i++)
        EXPECT(shows(pyr_fuse_frames(pair(job, left, left), options[i]), 9, left[H / 2][9]));
    EXPECT(!displaced && has_size(depth, W, H, 0));
    const struct pyr_fuse canvas = {.width = 20, .height = H, .x = 30, .y = 0};
    EXPECT(shows(pyr_fuse_frames(pair(job, left, left), &canvas), 9, left[H / 2][39]));
}

static void mosaics(pyr_job *job)
{
    const struct pyr_place places[] = {{.x = 0, .y = 0}, {.x = PAN, .y = 0}};
    const pyr_image *seams = NULL;
    const struct pyr_mosaic options[] = {
        {.places = places, .seam = PYR_SEAM_CUT, .fine_seams = true, .seam_map = &seams},
        {.places = places, .seam = PYR_SEAM_MIDDLE, .levels = 2, .equalize = true, .linear = true},
        {.places = places, .width = W + PAN, .height = H, .x = 0, .y = 0, .wrap = true}};
    for (size_t i = 0; i < COUNT(options); i++) {
        const pyr_image *mosaic = pyr_mosaic(pair(job, left, right), &options[i]);
        const double value = spots_at(W + 9, H / 2), in_light = pow((value + 0.055) / 1.055, 2.4);
        EXPECT(has_size(mosaic, W + PAN, H, 0));
        EXPECT(shows(mosaic, W + 9, options[i].linear ? in_light : value));
    }
    EXPECT(has_size(seams, W + PAN, H, 0));
}

static void panoramas(pyr_job *job)
{
    const struct pyr_stitch scans = {.flat = true, .crop = true, .factor = 0.5};
    const pyr_panorama *panorama = pyr_stitch(pair(job, left, right), &scans);
    EXPECT(has_size(pyr_keep(pyr_panorama_picture(panorama)), (W + PAN) / 2.0, H / 2.0, 3));
    EXPECT(pyr_frame_count(pyr_panorama_layers(panorama)) == 2);

    const char *const files[] = {"view-0.png", "view-1.png"};
    const enum pyr_projection projections[] = {PYR_PROJECTION_AUTO, PYR_RECTILINEAR,
                                               PYR_CYLINDRICAL, PYR_EQUIRECTANGULAR};
    EXPECT(pyr_write(picture(job, left), files[0], NULL));
    EXPECT(pyr_write(picture(job, right), files[1], NULL));
    for (size_t i = 0; i < COUNT(projections); i++) {
        const struct pyr_stitch options = {.projection = projections[i]};
        EXPECT(pyr_write_pto(pyr_stitch(pyr_read_frames(job, files, 2), &options), "a.pto"));
        EXPECT(lines_starting("a.pto", "p ") == 1 && lines_starting("a.pto", "i ") == 2);
    }
}

static void filters(pyr_job *job)
{
    const struct pyr_tone none = {.has_detail = true, .detail = 0, .contrast = 1};
    const struct pyr_tone most = {.has_detail = true,
                                  .detail = PYR_MAX_DETAIL,
                                  .sigma = 0.2,
                                  .levels = 3,
                                  .border = PYR_MIRROR};
    EXPECT(shows(pyr_tone(picture(job, left), NULL, &none), 9, left[H / 2][9]));
    EXPECT(shows(pyr_tone(picture(job, dark), picture(job, light), &most), 9, 0.2));
    const struct pyr_resize square = {.width = 30, .height = 30, .fill = true};
    EXPECT(has_size(pyr_resize(picture(job, left), &square), 30, 30, 0));
    const struct pyr_edit halve = {.action = PYR_GAIN, .first = 0, .last = 0, .amount = 0.5};
    EXPECT(shows(pyr_edit(picture(job, dark), &halve, 1, NULL), 9, 0.2));
}

static void files(pyr_job *job)
{
    const char *const names[] = {"a.webp", "a.heic", "a.avif", "a.exr", "a.hdr"};
    const enum pyr_format formats[] = {PYR_WEBP, PYR_HEIC, PYR_AVIF, PYR_EXR, PYR_RADIANCE};
    struct pyr_format_info info;
    for (size_t i = 0; i < COUNT(formats); i++) {
        EXPECT(pyr_format_of_name(names[i]) == formats[i]);
        EXPECT(pyr_format_info(formats[i], &info) && !strcmp(info.extension, names[i] + 1));
        EXPECT(info.writable == (info.substitute == formats[i]));
    }
    EXPECT(pyr_format_info(PYR_TIFF, &info) && !strcmp(info.name, "tiff") && info.pages);
    EXPECT(!pyr_format_info(PYR_FORMAT_AUTO, &info));

    const enum pyr_compression compressions[] = {PYR_COMPRESSION_AUTO, PYR_COMPRESSION_NONE,
                                                 PYR_COMPRESSION_LZW, PYR_COMPRESSION_DEFLATE,
                                                 PYR_COMPRESSION_PACKBITS};
    for (size_t i = 0; i < COUNT(compressions); i++) {
        const struct pyr_output options = {.compression = compressions[i]};
        EXPECT(pyr_check_output(job, "a.tif", &options));
        EXPECT(pyr_write(picture(job, dark), "a.tif", &options));
        EXPECT(shows(pyr_read(job, "a.tif"), 9, 0.2));
    }

    char name[20] = "";
    EXPECT(pyr_numbered_path(name, sizeof name, "a-%03d.png", 7) == 9 &&
           !strcmp(name, "a-007.png"));
    EXPECT(pyr_numbered_path(name, sizeof name, "a.png", 7) == 0);
    EXPECT(pyr_check_text_output(job, "text") && lines_starting("text", "") == -1);
}

static void errors(void)
{
    pyr_job *job = pyr_begin(NULL), *other = pyr_begin(NULL);
    EXPECT(!pyr_check_output(job, "absent/a.png", NULL) && pyr_status(job) == PYR_FAILED);
    EXPECT(!pyr_frame(pair(other, dark, light), 2) && pyr_status(other) != PYR_OK);
    pyr_end(job);
    pyr_end(other);
}

static void count_stage(void *user, const char *name)
{
    *(int *)user += *name != '\0';
}

/* The tags of the enums that no function above has to name. */
struct choices {
    enum pyr_pick pick;
    enum pyr_range range;
    enum pyr_seam seam;
};

int main(void)
{
    for (int y = 0; y < H; y++) {
        for (int x = 0; x < W; x++) {
            left[y][x] = spots_at(x, y), moved[y][x] = spots_at(x + SHIFT, y);
            right[y][x] = spots_at(x + PAN, y), dark[y][x] = 0.2F, light[y][x] = 0.8F;
        }
    }
    int stages = 0;
    void (*const parts[])(pyr_job *) = {frames,    alignment, fusion, mosaics,
                                        panoramas, filters,   files};
    for (size_t i = 0; i < COUNT(parts); i++) {
        pyr_job *job = pyr_begin(&(struct pyr_settings){.stage = count_stage, .user = &stages});
        parts[i](job);
        expect(pyr_status(job) == PYR_OK, pyr_message(job), __LINE__);
        pyr_end(job);
    }
    EXPECT(stages > 0);
    errors();
    return failures != 0;
}
