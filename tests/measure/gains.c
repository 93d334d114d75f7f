/* The gain solver, on equations that are made from known gains. */
#include "measure/gains.h"

#include <math.h>

#include "../support/check.h"

enum { PICTURES = 41, GROUP = 20, POINTS = 30 };

/* Two rings of 20 pictures and one that overlaps nothing. Every `wrong`-th equation is far off. */
static void check_fit(pyr_job *job, size_t shared_terms, size_t wrong, double tolerance)
{
    static struct gain_equation equations[PICTURES - 1][POINTS];
    struct overlap overlaps[PICTURES - 1];
    double truth[PICTURES + 2] = {[PICTURES] = -0.3, 0.1}, solution[PICTURES + 2] = {0};
    for (size_t i = 0; i + 1 < PICTURES; i += 2) { /* so each ring has a mean of 0 */
        truth[i] = random_unit();
        truth[i + 1] = -truth[i];
    }
    for (size_t a = 0; a + 1 < PICTURES; a++) {
        const size_t b = a / GROUP * GROUP + (a + 1) % GROUP;
        overlaps[a] = (struct overlap){a, b, equations[a], POINTS};
        for (size_t i = 0; i < POINTS; i++) {
            struct gain_equation e = {0, {random_unit(), random_unit()}, 0.1F + random_unit(), 1};
            double value = truth[a] - truth[b] + (wrong && i % wrong == 0);
            for (size_t k = 0; k < shared_terms; k++)
                value += e.term[k] * truth[PICTURES + k];
            e.log_ratio = (float)value;
            equations[a][i] = e;
        }
    }
    const struct gain_fit fit = {job, PICTURES, shared_terms, overlaps, PICTURES - 1,
                                 0,   0,        solution};
    fit_gains(&fit, INFINITY);
    for (int step = 0; wrong && step < 8; step++)
        fit_gains(&fit, 0.02);
    for (size_t i = 0; i < PICTURES + shared_terms; i++)
        CHECK(fabs(solution[i] - truth[i]) < tolerance, "unknown %zu is %g, not %g", i, solution[i],
              truth[i]);
}

int main(void)
{
    pyr_job *job = pyr_begin(NULL);
    check_fit(job, 0, 0, 1e-6);
    check_fit(job, 2, 0, 1e-6);
    check_fit(job, 2, 10, 1e-3);
    pyr_end(job);
    return verdict();
}
