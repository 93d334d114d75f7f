/* The geometry folder, on made matches of known motion; and the feature calls' checks of jobs. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "feature/lists.h"
#include "geometry/coverage.h"
#include "geometry/motion.h"
#include "geometry/ransac.h"

enum { SIDE = 1000 };

static const struct matrix truths[MOTION_COUNT] = {
    [MOTION_SHIFT] = {{1, 0, 31.25, 0, 1, -170.5, 0, 0, 1}},
    [MOTION_SIMILARITY] = {{0.9, -1.2, 400, 1.2, 0.9, -20, 0, 0, 1}},
    [MOTION_HOMOGRAPHY] = {{1.1, 0.2, -40, -0.1, 0.9, 25, 2e-4, -1e-4, 1}}};

/* Written apart from matrix_apply, so that the matches do not depend on the code under test. */
static struct point moved(const struct matrix *motion, double x, double y)
{
    const double *m = motion->m, w = m[6] * x + m[7] * y + m[8];
    return (struct point){(m[0] * x + m[1] * y + m[2]) / w, (m[3] * x + m[4] * y + m[5]) / w};
}

/* The sum of the distances between two motions at the picture's corners. */
static double corner_error(const struct matrix *found, const struct matrix *truth)
{
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        const double x = i & 1 ? SIDE : 0, y = i & 2 ? SIDE : 0;
        const struct point p = moved(found, x, y), q = moved(truth, x, y);
        sum += hypot(p.x - q.x, p.y - q.y);
    }
    return sum;
}

static void check_algebra(void)
{
    const struct matrix a = {{1, 2, 3, 0, 1, 4, 5, 6, 0}}, b = {{0, 1, 0, 2, 0, 0, 0, 0, 3}};
    const double product[] = {4, 1, 9, 2, 0, 12, 12, 5, 0};
    const double inverse[] = {-24, 18, 5, 20, -15, -4, -5, 4, 1};
    struct matrix m = a, half = b;
    CHECK(matrix_invert(&m, &m) && matrix_invert(&b, &half), "these have inverses");
    CHECK(half.m[1] == 0.5 && half.m[3] == 1, "%g %g", half.m[1], half.m[3]);
    for (size_t i = 0; i < 9; i++)
        CHECK(matrix_multiply(&a, &b).m[i] == product[i] && m.m[i] == inverse[i], "entry %zu", i);
    CHECK(!matrix_invert(&(struct matrix){{1, 2, 3, 2, 4, 6, 0, 1, 1}}, &m), "singular");
    const struct point p = matrix_apply(&a, (struct point){2, 1});
    CHECK(p.x == 7 / 16. && p.y == 5 / 16., "%g %g", p.x, p.y);

    /* A(i, j) = min(i, j) + 1 is positive definite. The solution is x(j) = j - 3. */
    enum { N = 30 };
    double system[N * (N + 1)] = {0}, x[N] = {0};
    for (size_t i = 0; i < N; i++) {
        for (size_t j = 0; j < N; j++) {
            system[i * (N + 1) + j] = j < i ? NAN : (double)i + 1;
            system[i * (N + 1) + N] += (double)(min_size(i, j) + 1) * ((double)j - 3);
        }
    }
    CHECK(symmetric_solve(system, N, 1e-13, x), "%d unknowns", N);
    CHECK(!symmetric_solve((double[]){1, 2, 3, 2, 4, 6}, 2, 1e-13, x), "singular");
    for (size_t j = 0; j < N; j++)
        CHECK(fabs(x[j] - ((double)j - 3)) < 1e-9, "x[%zu] is %g", j, x[j]);
}

static void check_models(void)
{
    static const struct point points[] = {{0, 0}, {900, 50}, {800, 950}, {30, 700}, {500, 400}};
    for (enum motion k = 0; k < MOTION_COUNT; k++) {
        const struct motion_model *model = motion_model(k);
        struct correspondence list[COUNT(points) + 2];
        for (size_t i = 0; i < COUNT(list); i++) {
            const struct point a = points[i % COUNT(points)];
            list[i] = (struct correspondence){a, moved(&truths[k], a.x, a.y), 1};
        }
        struct matrix m = matrix_identity();
        CHECK(motion_through(model, list, &m) && corner_error(&m, &truths[k]) < 1e-6, "%s",
              model->name);

        /* Errors of 3 and -1 at one point cancel only if they are weighted 1 to 3. */
        list[5] = list[6] = list[4];
        list[5].b.x += 3;
        list[6].b.x -= 1;
        list[6].weight = 3;
        m = matrix_identity();
        for (int step = 0; step < 10; step++)
            CHECK(motion_refit(model, list, COUNT(list), &m), "%s", model->name);
        CHECK(corner_error(&m, &truths[k]) < 1e-6, "%s", model->name);
        CHECK(!motion_refit(model, list + 1, model->sample_size - 1, &m), "%s", model->name);
    }
}

static struct pyr_keypoint random_keypoint(void)
{
    return (struct pyr_keypoint){.x = SIDE * random_unit(),
                                 .y = SIDE * random_unit(),
                                 .sigma = 2 + random_unit(),
                                 .angle = 359 * random_unit()};
}

/* The image of a keypoint, up to a quarter of a pixel off. Its edge runs across its direction. */
static struct pyr_keypoint moved_keypoint(const struct matrix *motion, struct pyr_keypoint k)
{
    const double c = cos(k.angle * PI / 180), s = sin(k.angle * PI / 180);
    const struct point p = moved(motion, k.x, k.y), edge = moved(motion, k.x - s, k.y + c);
    return (struct pyr_keypoint){.x = p.x + (random_unit() - 0.5) / 2,
                                 .y = p.y + (random_unit() - 0.5) / 2,
                                 .sigma = k.sigma * hypot(edge.x - p.x, edge.y - p.y),
                                 .angle = atan2(p.x - edge.x, edge.y - p.y) * 180 / PI};
}

/* The first `good` matches follow the motion, from the top `height` of A; the rest are random. */
static pyr_matches *made_matches(pyr_job *job, enum motion motion, size_t good, size_t count,
                                 double height)
{
    pyr_keypoints *a = keypoints_new(job, "a"), *b = keypoints_new(job, "b");
    for (size_t i = 0; a && b && i < count; i++) {
        struct pyr_keypoint from = random_keypoint();
        from.y *= i < good ? height / SIDE : 1;
        const struct pyr_keypoint to =
            i < good ? moved_keypoint(&truths[motion], from) : random_keypoint();
        keypoints_append(a, &from);
        keypoints_append(b, &to);
    }
    pyr_matches *matches = a && b ? matches_new(a, b, count) : NULL;
    if (!matches)
        abort();
    for (size_t i = 0; i < count; i++)
        matches->list[matches->count++] =
            (struct pyr_match){&a->list[i], &b->list[i], random_unit()};
    return matches;
}

static void check_ransac(void)
{
    enum { GOOD = 100, ALL = 300 };
    pyr_job *job = pyr_begin(NULL);
    for (enum motion truth = 0; truth < MOTION_COUNT; truth++) {
        const pyr_matches *matches = made_matches(job, truth, GOOD, ALL, SIDE);
        for (enum motion k = 0; k < MOTION_COUNT; k++) {
            struct ransac_result fit;
            const bool found = ransac_fit(matches, k, 2, &fit);
            if (k < truth) { /* too simple a model explains a part of the picture at most */
                CHECK(!found || fit.cost > ALL - GOOD / 2., "%d as %d", truth, k);
                continue;
            }
            CHECK(found, "%d as %d", truth, k);
            if (!found)
                continue;
            CHECK(corner_error(&fit.motion, &truths[truth]) < 0.8, "%d as %d", truth, k);
            CHECK(fit.inliers->count == GOOD &&
                      !memcmp(fit.inliers->list, matches->list, GOOD * sizeof *matches->list),
                  "%d as %d has %zu inliers", truth, k, fit.inliers->count);
            /* The noise has a mean square of 1/24, so an inlier costs about 3 / 24 / 2^2. */
            CHECK(fabs(fit.cost - (ALL - GOOD) - GOOD / 32.) < 1, "the cost is %g", fit.cost);
            CHECK(k != MOTION_SHIFT || (fit.motion.m[0] == 1 && fit.motion.m[4] == 1), "scaled");
            CHECK(ransac_fit(matches, k, 0.2, &fit) && fit.inliers->count < GOOD * 3 / 4,
                  "half of the noise lies beyond 0.2 pixels");
        }
    }
    pyr_end(job);
}

static void check_none(void)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_matches *line = made_matches(job, MOTION_SHIFT, 40, 40, 0);
    struct ransac_result fit;
    for (enum motion k = 0; k < MOTION_COUNT; k++) {
        const size_t sample = motion_model(k)->sample_size;
        CHECK(!ransac_fit(made_matches(job, k, 0, 0, SIDE), k, 3, &fit), "%d: empty", k);
        CHECK(!ransac_fit(made_matches(job, k, sample, sample, SIDE), k, 3, &fit), "%d: few", k);
        CHECK(!ransac_fit(made_matches(job, k, 0, 200, SIDE), k, 3, &fit), "%d: random", k);
        CHECK(ransac_fit(line, k, 3, &fit) == (k != MOTION_HOMOGRAPHY), "%d: a line", k);
    }
    CHECK(pyr_status(job) == PYR_OK, "%s", pyr_message(job));
    CHECK(!pyr_homography(line, fit.motion.m) && pyr_status(job) == PYR_FAILED &&
              strstr(pyr_message(job), "a: no homography to b"),
          "%s", pyr_message(job));
    pyr_end(job);
}

struct task {
    const pyr_matches *matches;
    enum motion motion;
    struct ransac_result fit;
};

static void *run_task(void *argument)
{
    struct task *task = argument;
    ransac_fit(task->matches, task->motion, 3, &task->fit);
    return NULL;
}

static void check_threads(void)
{
    pyr_job *job = pyr_begin(NULL);
    struct task tasks[6];
    pthread_t threads[COUNT(tasks)];
    for (size_t i = 0; i < COUNT(tasks); i++) {
        const enum motion k = (enum motion)(i % MOTION_COUNT);
        tasks[i] = (struct task){.matches = made_matches(job, k, 400, 900, SIDE), .motion = k};
    }
    for (size_t i = 0; i < COUNT(tasks); i++)
        if (pthread_create(&threads[i], NULL, run_task, &tasks[i]))
            abort();
    for (size_t i = 0; i < COUNT(tasks); i++) {
        pthread_join(threads[i], NULL);
        struct ransac_result alone;
        CHECK(ransac_fit(tasks[i].matches, tasks[i].motion, 3, &alone) &&
                  alone.cost == tasks[i].fit.cost &&
                  !memcmp(&alone.motion, &tasks[i].fit.motion, sizeof alone.motion),
              "thread %zu", i);
    }
    pyr_end(job);
}

/* ---- Arguments that are NULL, or of another job -------------------------------------------- */

struct objects {
    pyr_job *job;
    const pyr_image *image;
    const pyr_keypoints *keypoints;
    const pyr_matches *matches;
};

static struct objects made_objects(void)
{
    static const float samples[] = {0, 1, 0.5F, 0.25F};
    pyr_job *job = pyr_begin(NULL);
    const pyr_matches *matches = made_matches(job, MOTION_SHIFT, 20, 20, SIDE);
    return (struct objects){job, pyr_from_floats(job, samples, 2, 2, 1), matches->a, matches};
}

enum call { MATCH, LOCATE, DRAW_KEYPOINTS, DRAW_MATCHES, CALLS };

static bool make_call(enum call call, const struct objects *const from[3])
{
    double place[3];
    return call == MATCH    ? !!pyr_match(from[0]->keypoints, from[1]->keypoints, 0)
           : call == LOCATE ? pyr_locate(from[0]->image, from[1]->image, place)
           : call == DRAW_KEYPOINTS
               ? !!pyr_draw_keypoints(from[0]->image, from[1]->keypoints)
               : !!pyr_draw_matches(from[0]->image, from[1]->image, from[2]->matches);
}

/* Each digit of `choice`, in base 4, takes an argument from one of three jobs, or makes it NULL. */
static void check_arguments(enum call call, size_t arguments, size_t choice)
{
    const struct objects all[4] = {made_objects(), made_objects(), made_objects(), {0}};
    const struct objects *from[3] = {&all[choice % 4], &all[choice / 4 % 4], &all[choice / 16]};
    bool valid = from[0]->job, used[4] = {false};
    for (size_t i = 0; i < arguments; i++) {
        valid = valid && from[i] == from[0];
        used[from[i] - all] = true;
    }
    CHECK(make_call(call, from) == valid, "call %d, choice %zu", call, choice);
    for (size_t j = 0; j < 3; j++) {
        CHECK(pyr_status(all[j].job) == (used[j] && !valid ? PYR_MISUSE : PYR_OK),
              "call %d, choice %zu, job %zu", call, choice, j);
        pyr_end(all[j].job);
    }
}

static void check_owners(void)
{
    for (enum call call = 0; call < CALLS; call++)
        for (size_t choice = 0; choice < (call == DRAW_MATCHES ? 64U : 16U); choice++)
            check_arguments(call, call == DRAW_MATCHES ? 3 : 2, choice);

    const struct objects o[] = {made_objects(), made_objects(), made_objects(), made_objects(),
                                made_objects()};
    CHECK(!pyr_homography(o[0].matches, NULL), "no matrix");
    CHECK(!pyr_locate(o[1].image, o[1].image, NULL), "no place");
    CHECK(!pyr_keypoint_list(o[2].keypoints, NULL), "no count");
    CHECK(!pyr_match_list(o[3].matches, NULL), "no count");
    CHECK(!pyr_write_numbers(o[4].job, NULL, 1, 1, NULL), "no numbers");
    CHECK(!pyr_read_keypoints(NULL, "absent", NULL), "no job");
    for (size_t i = 0; i < COUNT(o); i++) {
        CHECK(pyr_status(o[i].job) == PYR_MISUSE && strstr(pyr_message(o[i].job), "is NULL"),
              "call %zu", i);
        pyr_end(o[i].job);
    }
}

enum { TINY = 10 };

static bool all_covered(const unsigned rows[TINY], struct rectangle r)
{
    const unsigned columns = ((1U << r.width) - 1) << r.x;
    bool all = rectangle_bottom(r) <= TINY;
    for (ptrdiff_t y = r.y; all && y < rectangle_bottom(r); y++)
        all = (rows[y] & columns) == columns;
    return all;
}

/* Random pictures, from empty to nearly full, in which each bit of a row is a pixel. */
static void check_coverage(void)
{
    for (size_t trial = 0; trial < 200; trial++) {
        struct span runs[TINY][TINY / 2] = {{{0}}};
        unsigned rows[TINY] = {0};
        for (size_t y = 0; y < TINY; y++) {
            for (size_t x = 0, count = 0; x < TINY; x++) {
                if (!random_below(1 + trial % 20))
                    continue;
                rows[y] |= 1U << x;
                if (!count || runs[y][count - 1].end < x)
                    runs[y][count++].first = x;
                runs[y][count - 1].end = x + 1;
            }
        }
        size_t most = 0;
        for (ptrdiff_t i = 0; i < (ptrdiff_t)TINY * TINY * TINY * TINY; i++) {
            const struct rectangle r = rectangle_between(
                i % TINY, i / TINY % TINY, i / TINY / TINY % TINY + 1, i / TINY / TINY / TINY + 1);
            most = all_covered(rows, r) ? max_size(most, rectangle_area(r)) : most;
        }
        const struct rectangle found =
            largest_covered_rectangle(&(struct coverage){TINY, TINY / 2, (struct span *)runs});
        CHECK(all_covered(rows, found) && rectangle_area(found) == most, "trial %zu", trial);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"algebra", check_algebra},  {"models", check_models},   {"ransac", check_ransac},
                 {"none", check_none},        {"threads", check_threads}, {"owners", check_owners},
                 {"coverage", check_coverage}};
    for (size_t i = 0; i < COUNT(parts); i++)
        if (argc < 2 || !strcmp(argv[1], parts[i].name))
            parts[i].run();
    return verdict();
}
