/* The promises of pyr.h that no tool shows. Run in an empty folder. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "../support/check.h"
#include "pyr.h"

static const float grey[6] = {0, 0.25F, 0.5F, 0.75F, 1, 2};

static const pyr_image *picture(pyr_job *job)
{
    return pyr_from_floats(job, grey, 3, 2, 1);
}

static void errors_are_sticky(void)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *good = picture(job);
    CHECK(pyr_status(job) == PYR_OK && !*pyr_message(job), "a new job");
    CHECK(
        !pyr_write(pyr_collapse(pyr_laplacian(pyr_read(job, "absent"), NULL), 0), "out.png", NULL),
        "nested");
    CHECK(!pyr_gaussian(good, NULL) && !pyr_write(good, "out.png", NULL), "later calls");
    CHECK(pyr_status(job) == PYR_FAILED && !strncmp(pyr_message(job), "absent: ", 8), "%s",
          pyr_message(job));
    CHECK(access("out.png", F_OK), "nothing is written");
    pyr_end(job);
    CHECK(pyr_status(NULL) == PYR_FAILED && !pyr_read(NULL, "x") && !pyr_keep(NULL), "a NULL job");
    pyr_end(NULL);
}

static void a_file_is_read_once(void)
{
    float back[6] = {0};
    pyr_job *job = pyr_begin(NULL);
    pyr_write(picture(job), "grey.pfm", NULL);
    const pyr_image *kept = pyr_keep(pyr_read(job, "grey.pfm")), *once = pyr_read(job, "grey.pfm");
    CHECK(pyr_write(kept, "a.png", NULL) && pyr_to_floats(kept, 0, back), "%s", pyr_message(job));
    for (size_t i = 0; i < 6; i++)
        CHECK(back[i] == grey[i], "sample %zu is %g", i, back[i]);
    CHECK(pyr_write(once, "a.pfm", NULL) && !pyr_to_floats(once, 0, back), "a second use");
    CHECK(pyr_status(job) == PYR_MISUSE && strstr(pyr_message(job), "pyr_keep"), "%s",
          pyr_message(job));
    pyr_end(job);
}

/* Resizing and adding read an 8-bit file as bytes, which are gone once its floats are kept. */
static void a_file_may_be_kept_after_it_is_built_on(void)
{
    static const float levels[6] = {0, 0.2F, 0.4F, 0.6F, 0.8F, 1};
    float wide[12] = {0}, back[6] = {0};
    pyr_job *job = pyr_begin(NULL);
    pyr_write(pyr_from_floats(job, levels, 1, 6, 1), "bytes.pgm",
              &(struct pyr_output){.depth = PYR_DEPTH_8});
    const pyr_image *file = pyr_read(job, "bytes.pgm"), *bands = pyr_laplacian(file, NULL);
    const pyr_image *resized =
        pyr_resize(file, &(struct pyr_resize){.width = 2, .height = 6, .filter = PYR_FILTER_NONE});
    CHECK(pyr_keep(file) && pyr_to_floats(resized, 0, wide) &&
              pyr_to_floats(pyr_collapse(bands, 0), 0, back),
          "%s", pyr_message(job));
    for (size_t i = 0; i < 12; i++)
        CHECK(fabsf(wide[i] - levels[i / 2]) < 1e-6F && fabsf(back[i / 2] - levels[i / 2]) < 1e-6F,
              "sample %zu is %g, and %g from the bands", i, wide[i], back[i / 2]);
    pyr_end(job);
}

static void a_split_is_in_the_middle_by_default(void)
{
    static const float white[] = {1, 1}, black[] = {0, 0};
    const struct pyr_blend cut = {.split = PYR_SPLIT_X, .scheme.levels = 1};
    float back[2] = {0};
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *a = pyr_from_floats(job, white, 2, 1, 1),
                    *b = pyr_from_floats(job, black, 2, 1, 1);
    CHECK(pyr_to_floats(pyr_blend(a, b, NULL, &cut), 0, back) && back[0] == 1 && back[1] == 0,
          "%g %g", back[0], back[1]);
    pyr_end(job);
}

static const void *misuse(const pyr_image *p, int which)
{
    switch (which) {
    case 0:
        return pyr_gaussian(p, &(struct pyr_scheme){.center_weight = NAN});
    case 1:
        return pyr_laplacian(p, &(struct pyr_scheme){.factor = 1});
    case 2:
        return pyr_resize(p, NULL);
    case 3:
        return pyr_resize(p, &(struct pyr_resize){.factor = 2, .width = 5});
    case 4:
        return pyr_gradient(p, PYR_LAPLACIAN, NULL);
    case 5:
        return pyr_blend(p, p, NULL, NULL);
    case 6:
        return pyr_edit(pyr_laplacian(p, NULL), &(struct pyr_edit){.action = PYR_QUANTIZE}, 1,
                        NULL);
    case 7:
        return pyr_quiver(p, &(struct pyr_quiver){.sigma = -1});
    default:
        return pyr_sheet(p, -1);
    }
}

int main(void)
{
    errors_are_sticky();
    a_file_is_read_once();
    a_file_may_be_kept_after_it_is_built_on();
    a_split_is_in_the_middle_by_default();
    for (int which = 0; which <= 8; which++) {
        pyr_job *job = pyr_begin(NULL);
        CHECK(!misuse(picture(job), which) && pyr_status(job) == PYR_MISUSE, "misuse %d", which);
        pyr_end(job);
    }
    return verdict();
}
