/*
 * A bend d is bilinear between the nodes of a square mesh, and is found by least squares. A line
 * with direction t and normal n stays straight if n . d_tt = 0, where d_tt is the second derivative
 * along it. That is asked of all directions, and most of those in which the picture has edges. It
 * leaves a change of perspective free, which is the parallax of a wall or of the ground. A weak
 * pull toward 0 lets the bend fade beyond the overlap, where the mesh is also stiffer.
 */
#include "geometry/sparse_cholesky.h"
#include "kernel/maths.h"
#include "stitch/fit/fit.h"

/* Weights at each node, against about 1 for a pull. */
#define STRAIGHT 0.03 /* for each direction */
#define STRAIGHT_EDGE 50.0
#define SMOOTH 0.007 /* for the derivative's part along the line */
#define STIFFER 30.0
#define FADING 0.0002

#define FAINT_EDGE 9.F /* the mean squared difference of samples at which edges count half */

enum { CELLS = 32 }; /* along the longer side */
enum { DIRECTIONS = 12, STENCIL = 9 };

struct small_picture mesh_new(pyr_job *job, const struct view *view)
{
    const double step = (double)max_size(view->width, view->height) / CELLS;
    const struct size size = {max_size((size_t)ceil((double)view->width / step - 1e-9), 2) + 1,
                              max_size((size_t)ceil((double)view->height / step - 1e-9), 2) + 1};
    struct small_picture mesh = small_picture_new(job, size, 2);
    mesh.sampling = (struct sampling){{-0.5, -0.5}, step};
    return mesh;
}

/* Nodes are numbered along the shorter side first, which keeps the equations' band narrow. */
static size_t unknown_of(const struct small_picture *mesh, size_t x, size_t y)
{
    return 2 * (mesh->width > mesh->height ? x * mesh->height + y : y * mesh->width + x);
}

/* Empty equations in both components of a square of nodes, row by row. */
static struct equations equations_at(const struct small_picture *mesh, size_t left, size_t top,
                                     size_t side)
{
    struct equations sum = {.count = 2 * side * side};
    for (size_t i = 0; i < sum.count; i++)
        sum.unknown[i] = unknown_of(mesh, left + i / 2 % side, top + i / 2 / side) + i % 2;
    return sum;
}

/* For each direction of a line, how far the edges round a place favour it: from 0 to nearly 1. */
static void edge_directions(const struct detail_picture *detail, struct point at, double radius,
                            double shares[DIRECTIONS])
{
    const struct point p = from_full_size(detail->sampling, at);
    const size_t reach = (size_t)(radius / detail->sampling.step);
    const struct span columns = span_around((size_t)fmax(p.x, 0), reach, detail->width - 1);
    const struct span rows = span_around((size_t)fmax(p.y, 0), reach, detail->height - 1);
    float energy[DIRECTIONS] = {0}, total = FAINT_EDGE;
    for (size_t y = rows.first; y < rows.end; y += 2) {
        for (size_t x = columns.first + y / 2 % 2; x < columns.end; x += 2) {
            const uint8_t *s = detail->samples + y * detail->width + x, *t = s + detail->width;
            const float gx = (float)(s[1] + t[1] - s[0] - t[0]) / 2;
            const float gy = (float)(t[0] + t[1] - s[0] - s[1]) / 2;
            const float turn = arctangent(gx, -gy) * (float)(DIRECTIONS / PI) + 2 * DIRECTIONS;
            energy[(size_t)(turn + 0.5F) % DIRECTIONS] += gx * gx + gy * gy;
            total += gx * gx + gy * gy + FAINT_EDGE;
        }
    }
    for (size_t k = 0; k < DIRECTIONS; k++)
        shares[k] = larger(energy[k] / total - 2.F / DIRECTIONS, 0);
}

static void add_straightness(struct sparse_cholesky *system, const struct view *view,
                             const struct small_picture *mesh, size_t x, size_t y, double stiffness)
{
    struct equations sum = equations_at(mesh, x - 1, y - 1, 3);
    double shares[DIRECTIONS];
    edge_directions(&view->detail,
                    to_full_size(mesh->sampling, (struct point){(double)x, (double)y}),
                    mesh->sampling.step, shares);
    for (size_t k = 0; k < DIRECTIONS; k++) {
        const struct point t = {cos(PI * (double)k / DIRECTIONS), sin(PI * (double)k / DIRECTIONS)};
        const double xx = t.x * t.x, xy = t.x * t.y / 2, yy = t.y * t.y;
        const double second[STENCIL] = {xy, yy, -xy, xx, -2, xx, -xy, yy, xy};
        double across[2 * STENCIL], along[2 * STENCIL];
        for (size_t i = 0; i < STENCIL; i++) {
            across[2 * i] = -t.y * second[i];
            across[2 * i + 1] = along[2 * i] = t.x * second[i];
            along[2 * i + 1] = t.y * second[i];
        }
        equations_add(&sum, across, 0, stiffness * STRAIGHT + STRAIGHT_EDGE * shares[k]);
        equations_add(&sum, along, 0, stiffness * SMOOTH);
    }
    sparse_cholesky_add(system, &sum);
}

/* `held` gets the weight of the pulls round each node. */
static void add_pull(struct sparse_cholesky *system, const struct small_picture *mesh,
                     const struct pull *pull, double *held)
{
    const struct point p = from_full_size(mesh->sampling, pull->at);
    const double x = fmin(fmax(p.x, 0), (double)mesh->width - 1.001);
    const double y = fmin(fmax(p.y, 0), (double)mesh->height - 1.001);
    const double u = x - floor(x), v = y - floor(y);
    const double shares[] = {(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v};
    /* W = xx (1, s)(1, s)' + (yy - s xy) (0, 1)(0, 1)', where s = xy / xx. */
    const struct weight_matrix w = pull->weight;
    const double slope = w.xx > 0 ? w.xy / w.xx : 0;
    struct equations sum = equations_at(mesh, (size_t)x, (size_t)y, 2);
    double first[2 * COUNT(shares)], second[2 * COUNT(shares)] = {0};
    for (size_t i = 0; i < COUNT(shares); i++) {
        first[2 * i] = second[2 * i + 1] = shares[i];
        first[2 * i + 1] = slope * shares[i];
        held[sum.unknown[2 * i] / 2] += w.xx + w.yy;
    }
    equations_add(&sum, first, pull->shift.x + slope * pull->shift.y, w.xx);
    equations_add(&sum, second, pull->shift.y, fmax(w.yy - slope * w.xy, 0));
    sparse_cholesky_add(system, &sum);
}

static bool begin_system(struct sparse_cholesky *system, pyr_job *job,
                         const struct small_picture *mesh)
{
    if (!sparse_cholesky_begin(system, job, 2 * small_area(mesh)))
        return false;
    for (size_t y = 0; y + 2 < mesh->height; y++) {
        for (size_t x = 0; x + 2 < mesh->width; x++) {
            const struct equations sum = equations_at(mesh, x, y, 3);
            sparse_cholesky_couple(system, sum.unknown, sum.count);
        }
    }
    return sparse_cholesky_allocate(system);
}

void mesh_fit(pyr_job *scratch, const struct view *view, const struct pull *pulls, size_t count,
              const struct small_picture *mesh)
{
    struct sparse_cholesky system;
    double *held = job_alloc(scratch, small_area(mesh), sizeof *held);
    double *solution = job_alloc(scratch, small_area(mesh), 2 * sizeof *solution);
    if (!begin_system(&system, scratch, mesh))
        return;
    for (size_t i = 0; i < count; i++)
        add_pull(&system, mesh, &pulls[i], held);
    for (size_t y = 1; y + 1 < mesh->height; y++)
        for (size_t x = 1; x + 1 < mesh->width; x++)
            add_straightness(&system, view, mesh, x, y,
                             1 + STIFFER / (1 + held[unknown_of(mesh, x, y) / 2]));
    for (size_t i = 0; i < system.unknowns; i++)
        sparse_cholesky_add_prior(&system, i, 0, FADING / (1 + held[i / 2]));
    if (!sparse_cholesky_solve(&system, 0, solution))
        return;
    for (size_t y = 0; y < mesh->height; y++)
        for (size_t c = 0; c < 2; c++)
            for (size_t x = 0; x < mesh->width; x++)
                mesh->samples[(2 * y + c) * mesh->width + x] =
                    (float)solution[unknown_of(mesh, x, y) + c];
}
