/* Cameras and bundle adjustment, on points that are made from known cameras. */
#include <string.h>

#include "../support/check.h"
#include "geometry/bundle.h"
#include "geometry/motion.h"
#include "geometry/sparse_cholesky.h"

static double random_within(double limit)
{
    return limit * (2 * random_unit() - 1);
}

static struct camera camera_at(double yaw, double pitch, double roll)
{
    return (struct camera){.width = 600,
                           .height = 400,
                           .rotation =
                               rotation_from_angles((struct euler_angles){yaw, pitch, roll}),
                           .focal = 2400,
                           .distortion = {0.004, -0.03, 0.01},
                           .shift = {5, -3}};
}

static void test_cameras(void)
{
    struct camera ahead = {.width = 600,
                           .height = 400,
                           .rotation = matrix_identity(),
                           .focal = 500,
                           .distortion = {0, -0.05, 0},
                           .shift = {2, 1}};
    struct point p;
    /* u = (400, 0), so r = 2, and the factor is 1.05 - 0.05 x 4. */
    CHECK(camera_project(&ahead, (struct vector){0.8, 0, 1}, &p) &&
              hypot(p.x - (299.5 + 2 + 340), p.y - 200.5) < 1e-9,
          "%g, %g", p.x, p.y);
    CHECK(!camera_project(&ahead, (struct vector){0, 0, -1}, &p), "a ray from behind is seen");
    CHECK(!camera_project(&ahead, (struct vector){1.7, 0, 1}, &p), "a ray folds back into view");
    /* From (0.4, 0, 0.5), the point (0.8, 0, 1) lies in the same direction. */
    ahead.position = (struct vector){0.4, 0, 0.5};
    CHECK(camera_project(&ahead, (struct vector){1.6, 0, 2}, &p) && fabs(p.x - 641.5) < 1e-9,
          "moved: %g", p.x);
    /* A fisheye puts a ray at a right angle pi / 2 focal lengths from its centre. */
    const struct camera fisheye = {.width = 600,
                                   .height = 400,
                                   .rotation = matrix_identity(),
                                   .focal = 100,
                                   .lens = LENS_FISHEYE};
    CHECK(camera_project(&fisheye, (struct vector){0, 3, 0}, &p) &&
              hypot(p.x - 299.5, p.y - 199.5 - 50 * PI) < 1e-9,
          "fisheye: %g, %g", p.x, p.y);
    for (int i = 0; i < 100; i++) {
        const struct euler_angles in = {random_within(3), i ? random_within(1.5) : PI / 2,
                                        i ? random_within(3) : 0};
        struct camera camera = camera_at(in.yaw, in.pitch, in.roll);
        camera.lens = i % 2 ? LENS_FISHEYE : LENS_RECTILINEAR;
        camera.focal = 180;
        camera.position = (struct vector){0.1 * (i % 3), 0.3 * (i % 3), -0.2 * (i % 3)};
        const struct euler_angles out = rotation_angles(&camera.rotation);
        CHECK(fabs(in.yaw - out.yaw) + fabs(in.pitch - out.pitch) + fabs(in.roll - out.roll) < 1e-9,
              "angles %d", i);
        const struct point pixel = {600 * random_unit(), 400 * random_unit()};
        CHECK(camera_project(&camera, camera_ray(&camera, pixel), &p) &&
                  hypot(p.x - pixel.x, p.y - pixel.y) < 1e-6,
              "round trip %d", i);
    }
}

static void test_derivatives(enum lens_kind lens, double focal)
{
    const struct point pixel = {510, 60};
    const double h = 1e-7;
    for (size_t side = 0; side < 2; side++) {
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++) {
            struct camera ends[2] = {camera_at(0.1, 0.2, 0.1), camera_at(0.25, 0.22, -0.2)};
            for (size_t i = 0; i < 2; i++) {
                ends[i].lens = lens;
                ends[i].focal = focal;
                ends[i].position = (struct vector){0.05, i ? 0.02 : -0.03, i ? 0.1 : -0.2};
            }
            struct reprojection before = {0}, after = {0};
            double step[CAMERA_PARAMETERS] = {0};
            step[k] = h;
            CHECK(reproject(&ends[0], &ends[1], pixel, &before), "unseen");
            camera_change(&ends[side], step);
            CHECK(reproject(&ends[0], &ends[1], pixel, &after), "unseen");
            const struct point by = side ? before.by_target[k] : before.by_source[k];
            const double error = hypot((after.place.x - before.place.x) / h - by.x,
                                       (after.place.y - before.place.y) / h - by.y);
            CHECK(error < 1e-3 * hypot(by.x, by.y), "camera %zu, parameter %zu: %g", side, k,
                  error);
        }
    }
}

/* Each equation has two neighbouring unknowns, and the last one twice. */
static void test_sparse_cholesky(pyr_job *job)
{
    enum { N = 30 };
    static double dense[N][N + 1];
    struct sparse_cholesky system;
    CHECK(sparse_cholesky_begin(&system, job, N), "%s", pyr_message(job));
    for (size_t i = 0; i + 2 < N; i++)
        sparse_cholesky_couple(&system, (size_t[]){i, i + 1, N - 1}, 3);
    CHECK(sparse_cholesky_allocate(&system) && system.entries < (size_t)3 * N, "%zu entries",
          system.entries);
    for (size_t e = 0; e < (size_t)5 * (N - 2); e++) {
        struct equations sum = {4, {e / 5 + 1, N - 1, e / 5, N - 1}, {{0}}, {0}};
        double terms[4], row[N + 1] = {[N] = random_within(1)};
        for (size_t k = 0; k < 4; k++)
            row[sum.unknown[k]] += terms[k] = random_within(1);
        equations_add(&sum, terms, row[N], 2);
        sparse_cholesky_add(&system, &sum);
        for (size_t i = 0; i < N; i++)
            for (size_t j = 0; j <= N; j++)
                dense[i][j] += 2 * row[i] * row[j];
    }
    double sparse_x[N] = {0}, dense_x[N] = {0};
    CHECK(sparse_cholesky_solve(&system, 0, sparse_x) && symmetric_solve(dense[0], N, 0, dense_x),
          "singular");
    for (size_t i = 0; i < N; i++)
        CHECK(fabs(sparse_x[i] - dense_x[i]) < 1e-9, "unknown %zu", i);
    sparse_cholesky_clear(&system);
    CHECK(!sparse_cholesky_solve(&system, 0, sparse_x), "no equations gave a solution");
}

enum { COLUMNS = 40, ROWS = 6, VIEWS = COLUMNS * ROWS, POINTS = 20 };

/* One point in ten is wrong, and the rest are up to 0.3 pixels off. */
static struct view_pair made_pair(pyr_job *job, const struct camera *truth, size_t a, size_t b)
{
    struct view_pair pair = {a, b, job_alloc(job, POINTS, sizeof *pair.points), .count = POINTS};
    while (pair.inliers < POINTS) {
        const struct point p = {600 * random_unit(), 400 * random_unit()};
        const double noise = pair.inliers % 10 ? 0.3 : 40;
        struct point q;
        if (camera_project(&truth[b], camera_ray(&truth[a], p), &q) &&
            camera_contains(&truth[b], q, 0))
            pair.points[pair.inliers++] = (struct correspondence){
                p, {q.x + random_within(noise), q.y + random_within(noise)}, 1};
    }
    return pair;
}

static void test_adjustment(pyr_job *job)
{
    static struct camera truth[VIEWS], cameras[VIEWS];
    static struct camera_prior priors[VIEWS];
    static struct view_pair pairs[2 * VIEWS];
    struct bundle bundle = {job, cameras, priors, VIEWS, pairs, 0, {0}, 1};
    for (size_t k = 0; k <= CAMERA_SHIFT_Y; k++)
        bundle.sharing[k] = k <= CAMERA_TURN_Z ? PARAMETER_RELATIVE : PARAMETER_PER_LENS;
    for (size_t i = 0; i < VIEWS; i++) {
        const size_t column = i / ROWS;
        const double yaw = 2 * PI * (double)column / COLUMNS, pitch = 0.1 * (double)(i % ROWS);
        truth[i] = camera_at(yaw, pitch, 0);
        cameras[i] =
            i ? camera_at(yaw + random_within(0.01), pitch + random_within(0.01), 0.01) : truth[0];
        cameras[i].focal = priors[i].focal = 2200;
        memset(cameras[i].distortion, 0, sizeof cameras[i].distortion);
    }
    for (size_t i = 0; i < VIEWS; i++) {
        pairs[bundle.pair_count++] = made_pair(job, truth, i, (i + ROWS) % VIEWS);
        if (i % ROWS)
            pairs[bundle.pair_count++] = made_pair(job, truth, i - 1, i);
    }
    CHECK(bundle_adjust(&bundle) < 1, "%s", pyr_message(job));
    CHECK(fabs(cameras[VIEWS - 1].focal - 2400) < 1, "focal length %g", cameras[VIEWS - 1].focal);
    for (const struct view_pair *pair = pairs; pair < pairs + bundle.pair_count; pair++) {
        struct correspondence exact = pair->points[1];
        camera_project(&truth[pair->b], camera_ray(&truth[pair->a], exact.a), &exact.b);
        const double error =
            sqrt(bundle_squared_error(&cameras[pair->a], &cameras[pair->b], &exact));
        CHECK(error < 0.3, "%zu to %zu: %g pixels", pair->a, pair->b, error);
    }
}

int main(int argc, char **argv)
{
    pyr_job *job = pyr_begin(NULL);
    const char *part = argc > 1 ? argv[1] : "";
    if (!strcmp(part, "cameras"))
        test_cameras();
    if (!strcmp(part, "derivatives")) {
        test_derivatives(LENS_RECTILINEAR, 2400);
        test_derivatives(LENS_FISHEYE, 260);
    }
    if (!strcmp(part, "sparse_cholesky"))
        test_sparse_cholesky(job);
    if (!strcmp(part, "adjustment"))
        test_adjustment(job);
    pyr_end(job);
    return verdict();
}
