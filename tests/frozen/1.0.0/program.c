/*
 * A user's program for release 1.0.0. It must build and pass, unchanged, with every later library.
 * It runs in an empty folder. Its expected values come from the maths, since a later release may
 * correct pixels.
 */
#include <math.h>
#include <pyr.h>
#include <stdio.h>
#include <string.h>

enum { W = 96, H = 80, SHIFT = 8, PATCH = 24 };

static int failures;
static float left[H][W], right[H][W], dark[H][W], light[H][W], ramp[H][W], out[H][W];

#define EXPECT(condition) expect(condition, #condition, __LINE__)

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
    for (int k = 0; k < 130; k++) {
        const double dx = x - (W + SHIFT) * next_random(&state), dy = y - H * next_random(&state);
        sum += (k % 2 ? 0.25 : -0.25) * exp(-(dx * dx + dy * dy) / (5 + k % 20));
    }
    return (float)fmin(fmax(sum, 0), 1);
}

static const pyr_image *picture(pyr_job *job, float samples[H][W])
{
    return pyr_from_floats(job, samples[0], W, H, 1);
}

static bool has_shape(const pyr_image *image, enum pyr_kind kind, size_t levels, size_t width,
                      size_t height)
{
    struct pyr_shape s;
    return pyr_shape(image, 0, &s) && s.kind == kind && s.levels == levels && s.width == width &&
           s.height == height;
}

/* Whether a grey W x H image has this value at x, half way down. */
static bool shows(const pyr_image *image, int x, double value)
{
    struct pyr_shape s;
    return pyr_shape(image, 0, &s) && s.width == W && s.height == H && s.channels == 1 &&
           pyr_to_floats(image, 0, out[0]) && fabs(out[H / 2][x] - value) < 0.003;
}

static bool starts_with(const char *path, const char *text)
{
    char line[100] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const bool found = fgets(line, sizeof line, file) && !strncmp(line, text, strlen(text));
    return !fclose(file) && found;
}

static void pyramids(pyr_job *job)
{
    const struct pyr_scheme schemes[] = {
        {.method = PYR_BURT, .border = PYR_MIRROR, .levels = 3, .center_weight = 0.4, .pad = false},
        {.method = PYR_RESAMPLE, .border = PYR_REPLICATE, .levels = 3, .factor = 0.6},
        {.method = PYR_STACK, .border = PYR_WRAP, .levels = 3, .sigma = 1},
        {.method = PYR_HALF_OCTAVE, .border = PYR_WRAP_X, .levels = 3},
        {.method = PYR_METHOD_AUTO, .border = PYR_ZERO, .levels = 3}};
    const pyr_image *image = picture(job, left);
    for (size_t i = 0; i < sizeof schemes / sizeof *schemes; i++) {
        const pyr_image *bands = pyr_keep(pyr_laplacian(image, &schemes[i]));
        EXPECT(has_shape(pyr_gaussian(image, &schemes[i]), PYR_GAUSSIAN, 3, W, H));
        EXPECT(has_shape(bands, PYR_LAPLACIAN, 3, W, H));
        EXPECT(shows(pyr_collapse(bands, 0), 9, left[H / 2][9]));
    }
    const pyr_image *flat = pyr_laplacian(picture(job, dark), schemes);
    EXPECT(has_shape(pyr_steps(flat, 0), PYR_PICTURE, 3, W, H));
    EXPECT(pyr_write(pyr_sheet(flat, 0), "sheet.png", NULL));
    EXPECT(shows(pyr_linear(picture(job, dark)), 9, pow((0.2 + 0.055) / 1.055, 2.4)));

    const struct pyr_edit edits[] = {
        {.action = PYR_REPLACE, .first = 0, .picture = picture(job, light)},
        {.action = PYR_GAIN, .first = 0, .last = 2, .amount = 0.5},
        {.action = PYR_THRESHOLD, .first = 2, .last = 2, .amount = 0.1},
        {.action = PYR_QUANTIZE, .first = 2, .last = 2, .amount = 0.25}};
    const double after[] = {0.8, 0.4, 0.3, 0.25};
    for (size_t i = 0; i < 4; i++)
        EXPECT(shows(pyr_collapse(pyr_edit(flat, edits, i + 1, NULL), 0), 9, after[i]));
}

static void blends(pyr_job *job)
{
    const pyr_image *a = picture(job, dark), *b = picture(job, light), *both[] = {a, b};
    const struct pyr_blend halves = {.scheme = {.levels = 3}, .split = PYR_SPLIT_X, .share = 0.5},
                           faded = {.split = PYR_SPLIT_Y, .share = 0.9, .feather = 4},
                           placed = {.split = PYR_SPLIT_NONE, .place = true, .x = W / 2, .y = 0};
    EXPECT(shows(pyr_blend(a, b, a, NULL), 9, 0.2 * 0.2 + 0.8 * 0.8));
    EXPECT(shows(pyr_blend(a, b, NULL, &halves), 0, 0.2));
    EXPECT(shows(pyr_blend(a, b, NULL, &halves), W - 1, 0.8));
    EXPECT(shows(pyr_blend(a, b, NULL, &faded), 9, 0.2));
    EXPECT(shows(pyr_blend(a, b, NULL, &placed), 0, 0.8));
    EXPECT(shows(pyr_blend_weighted(both, both, 2, NULL), 9, 0.2 * 0.2 + 0.8 * 0.8));

    const char *const frames[] = {"frame.pfm", "frame.pfm"};
    const struct pyr_fuse exposures = {.scheme = {.levels = 3},
                                       .linear = false,
                                       .exponents = true,
                                       .contrast = 1,
                                       .saturation = 0,
                                       .exposedness = 2};
    EXPECT(pyr_write(picture(job, left), frames[0], NULL));
    EXPECT(has_shape(pyr_fuse(job, frames, 2, &exposures), PYR_PICTURE, 1, W, H));
    EXPECT(shows(pyr_fuse(job, frames, 2, &(struct pyr_fuse){.focus = true}), 9, left[H / 2][9]));
}

static void filters(pyr_job *job)
{
    const pyr_image *image = picture(job, ramp);
    const struct pyr_resize halves[] = {
        {.factor = 0.5, .filter = PYR_FILTER_GAUSS, .sigma = 1, .border = PYR_BORDER_AUTO},
        {.width = W / 2, .filter = PYR_FILTER_LANCZOS},
        {.width = W, .height = H / 2, .fit = true, .filter = PYR_FILTER_NONE}};
    for (size_t i = 0; i < 3; i++)
        EXPECT(has_shape(pyr_resize(image, &halves[i]), PYR_PICTURE, 1, W / 2, H / 2));
    const struct pyr_gradient back = {.sigma = 2, .direction = 180, .per_channel = true};
    EXPECT(shows(pyr_gradient(image, PYR_MAGNITUDE, NULL), W / 2, 0.01));
    EXPECT(shows(pyr_gradient(image, PYR_DERIVATIVE, &back), W / 2, -0.01));
    EXPECT(shows(pyr_gradient(image, PYR_ANGLE, NULL), W / 2, 0));
    const struct pyr_quiver arrows = {
        .sigma = 1, .step = 4, .zoom = 2, .x = 1, .y = 2, .width = 20, .height = 10, .scale = 9};
    EXPECT(has_shape(pyr_quiver(image, &arrows), PYR_PICTURE, 1, 40, 20));
}

static void files(pyr_job *job)
{
    const char *const names[] = {"a.pgm", "a.pam", "a.png", "a.jpg", "a.pfm", "a.tif"};
    const enum pyr_format formats[] = {PYR_PNM, PYR_PAM, PYR_PNG, PYR_JPEG, PYR_PFM, PYR_TIFF};
    const pyr_image *image = picture(job, dark);
    for (size_t i = 0; i < 6; i++) {
        EXPECT(pyr_format_of_name(names[i]) == formats[i]);
        EXPECT(pyr_write(image, names[i], &(struct pyr_output){.quality = 95, .strip = true}));
        EXPECT(pyr_is_image(names[i]) && pyr_preopen(job, names[i]));
        if (formats[i] != PYR_TIFF) /* which needs an optional library */
            EXPECT(shows(pyr_read(job, names[i]), 9, 0.2));
    }
    EXPECT(pyr_format_of_name("a.txt") == PYR_FORMAT_AUTO);
    const enum pyr_depth depths[] = {PYR_DEPTH_8, PYR_DEPTH_16, PYR_DEPTH_FLOAT};
    for (size_t i = 0; i < 3; i++) {
        struct pyr_shape s;
        EXPECT(pyr_write(image, "a", &(struct pyr_output){.format = PYR_PAM, .depth = depths[i]}));
        EXPECT(pyr_shape(pyr_read(job, "a"), 0, &s) && s.format == PYR_PAM && s.depth == depths[i]);
    }

    const pyr_image *bands = pyr_laplacian(image, &(struct pyr_scheme){.levels = 2});
    const char *const levels[] = {"1.pam", "0.pam"};
    const struct pyr_levels lost = {.scheme = {.method = PYR_BURT}, .linear = false};
    EXPECT(pyr_write(bands, "%d.pam", &(struct pyr_output){.numbered = true}));
    EXPECT(shows(pyr_collapse(pyr_read_levels(job, levels, 2, &lost), 0), 9, 0.2));
    EXPECT(pyr_write(bands, "a.pyr", &(struct pyr_output){.progressive = true}));
    EXPECT(shows(pyr_collapse(pyr_read_partial(job, "a.pyr"), 0), 9, 0.2));
    const struct pyr_output flat = {.depth = PYR_DEPTH_AUTO, .flatten = true, .scale = 1};
    EXPECT(pyr_write(bands, "a.png", &flat) && shows(pyr_read(job, "a.png"), 9, 0.2));
    EXPECT(pyr_write_info(bands, "info", false) && starts_with("info", "# level\twidth\theight"));
    EXPECT(pyr_write_info(bands, "info", true) && starts_with("info", "{"));
    EXPECT(!pyr_is_image("info"));
}

static void keypoint_files(pyr_job *job, const pyr_keypoints *keypoints)
{
    const enum pyr_keypoint_format formats[] = {PYR_KEYPOINTS_TSV, PYR_KEYPOINTS_LOWE,
                                                PYR_KEYPOINTS_COLMAP};
    size_t count = 0, again = 0;
    const struct pyr_keypoint *first = pyr_keypoint_list(keypoints, &count);
    EXPECT(count > 10 && first->sigma > 0 && first->angle < 360 && first->response > 0);
    for (size_t i = 0; count && i < 3; i++) {
        EXPECT(pyr_write_keypoints(keypoints, "keys", formats[i]));
        const struct pyr_keypoint *k =
            pyr_keypoint_list(pyr_read_keypoints(job, "keys", NULL), &again);
        EXPECT(again == count && hypot(k->x - first->x, k->y - first->y) < 0.01 &&
               !memcmp(k->descriptor, first->descriptor, PYR_DESCRIPTOR_SIZE));
    }
}

static void features(pyr_job *job)
{
    const struct pyr_sift options = {
        .contrast = 0.01, .edge = 10, .max_features = 200, .skip_octaves = 0, .norm = PYR_NORM_L2};
    const pyr_image *a = picture(job, left), *b = picture(job, right);
    const pyr_keypoints *in_a = pyr_sift(a, &options);
    keypoint_files(job, in_a);
    keypoint_files(job, pyr_sift(a, &(struct pyr_sift){.norm = PYR_NORM_ROOT}));
    keypoint_files(job, pyr_sift(a, &(struct pyr_sift){.norm = PYR_NORM_AUTO}));

    double h[9] = {0}, place[3] = {0};
    size_t count = 0;
    const pyr_matches *matches = pyr_homography(pyr_match(in_a, pyr_sift(b, &options), 0.7), h);
    const struct pyr_match *m = pyr_match_list(matches, &count);
    EXPECT(count > 10 && fabs(m->a->x - m->b->x - SHIFT) < 1 && m->distance >= 0);
    EXPECT(fabs(h[0] - 1) < 0.02 && fabs(h[2] + SHIFT) < 0.5 && fabs(h[5]) < 0.5 && h[8] == 1);
    EXPECT(pyr_write_matches(matches, "pairs") && starts_with("pairs", ""));
    EXPECT(pyr_write(pyr_draw_keypoints(a, in_a), "keys.png", NULL));
    EXPECT(pyr_write(pyr_draw_matches(a, b, matches), "pairs.png", NULL));

    static float patch[PATCH][PATCH];
    for (size_t y = 0; y < PATCH; y++)
        memcpy(patch[y], &left[20 + y][30], sizeof *patch);
    EXPECT(pyr_locate(pyr_from_floats(job, patch[0], PATCH, PATCH, 1), a, place));
    EXPECT(place[0] == 30 && place[1] == 20 && place[2] > 0.99);
    EXPECT(pyr_write_numbers(job, place, 1, 2, "place") && starts_with("place", "30\t20\n"));
}

static void count_warning(void *user, const char *message)
{
    *(int *)user += *message != '\0';
}

static void check_progress(void *user, double fraction)
{
    EXPECT(user && fraction >= 0 && fraction <= 1);
}

static void errors(void)
{
    int warnings = 0;
    pyr_job *job = pyr_begin(&(struct pyr_settings){
        .warn = count_warning, .progress = check_progress, .user = &warnings});
    EXPECT(pyr_write(pyr_from_floats(job, dark[0], 4, 4, 2), "alpha.jpg", NULL) && warnings == 1);
    EXPECT(!pyr_read(job, "absent") && pyr_status(job) == PYR_FAILED);
    EXPECT(!picture(job, dark) && !strncmp(pyr_message(job), "absent: ", 8));
    pyr_end(job);
    job = pyr_begin(NULL);
    EXPECT(!pyr_gaussian(picture(job, dark), &(struct pyr_scheme){.factor = 2}));
    EXPECT(pyr_status(job) == PYR_MISUSE && pyr_status(NULL) != PYR_OK && PYR_CLOSED == 3);
    pyr_end(job);
    pyr_end(NULL);
}

/* The tags of the enums that no function above has to name. */
struct choices {
    enum pyr_action action;
    enum pyr_border border;
    enum pyr_filter filter;
    enum pyr_method method;
    enum pyr_norm norm;
    enum pyr_split split;
    enum pyr_status status;
};

int main(void)
{
    for (int y = 0; y < H; y++) {
        for (int x = 0; x < W; x++) {
            left[y][x] = spots_at(x, y), right[y][x] = spots_at(x + SHIFT, y);
            dark[y][x] = 0.2F, light[y][x] = 0.8F, ramp[y][x] = 0.01F * (float)x;
        }
    }
    EXPECT(*pyr_about() && *PYR_VERSION && PYR_MAX_SIDE >= 1048576 && PYR_MAX_LEVELS >= 1024);
    EXPECT(PYR_MAX_SIGMA >= 1000 && PYR_MAX_THREADS >= 256);
    struct pyr_settings settings = {.threads = 2};
    pyr_defaults(&settings);
    EXPECT(settings.threads == 2 && settings.memory && settings.max_pixels);
    void (*const parts[])(pyr_job *) = {pyramids, blends, filters, files, features};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        pyr_job *job = pyr_begin(&settings);
        parts[i](job);
        expect(pyr_status(job) == PYR_OK && !*pyr_message(job), pyr_message(job), __LINE__);
        pyr_end(job);
    }
    errors();
    pyr_abandon();
    return failures != 0;
}
