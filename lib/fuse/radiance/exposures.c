/*
 * The pixels give each step of exposure more exactly than a camera states it: its 1/60 s is 1/64,
 * and an aperture never closes quite alike twice. So stated exposures only set the power of the
 * response, and bridge frames that share no tones.
 */
#include <math.h>

#include "fuse/radiance/radiance.h"

/* A stated step may be out by so many stops, and by this share of itself. */
#define SLACK 0.35
#define RELATIVE_SLACK 0.15

struct power_limits {
    double least, most;
};

/* A camera's JPEG has about sRGB's contrast. Other files may even be linear, and not say so. */
static struct power_limits plausible_powers(const struct camera_response *r, const pyr_image *model)
{
    return r->is_known                 ? (struct power_limits){1, 1}
           : model->format == PYR_JPEG ? (struct power_limits){0.6, 1.6}
           : r->range == 1             ? (struct power_limits){0.38, 1.6}
                                       : (struct power_limits){0.38, 2.6};
}

/* Else they share only a few noisy tones, and a stated step is the better. */
static bool is_sure(const struct tone_link *link)
{
    return link->weight >= 1;
}

/* NaN unless both frames state an exposure, and the pixels show the step too. */
static double stated_step(const struct surveyed_frame *frame)
{
    return is_sure(&frame->link) ? frame[1].stated - frame[0].stated : (double)NAN;
}

static double best_power(const struct camera_response *r, const pyr_image *model,
                         const struct bracket_survey *surveys, size_t count)
{
    double products = SLACK * SLACK * 1e-2, squares = products; /* so no steps at all give 1 */
    for (const struct bracket_survey *s = surveys; s < surveys + count; s++)
        for (const struct surveyed_frame *f = s->frame; f + 1 < s->frame + s->count; f++) {
            const double stated = stated_step(f);
            const double seen = isnan(stated) ? 0 : link_stops(r, &f->link);
            products += isnan(stated) ? 0 : stated * seen;
            squares += seen * seen;
        }
    const struct power_limits limits = plausible_powers(r, model);
    const double power = products / squares;
    return power >= limits.least && power <= limits.most ? power : 1;
}

/* By how much a stated step is out, against what it may be. One that no pixels show must rise. */
static double misfit_of(const struct camera_response *r, const struct surveyed_frame *f,
                        double power)
{
    const double stated = f[1].stated - f[0].stated;
    if (isnan(stated) || !is_sure(&f->link))
        return stated < SLACK && f[0].is_blank != f[1].is_blank ? INFINITY : 0;
    return fabs(stated - power * link_stops(r, &f->link)) / (SLACK + RELATIVE_SLACK * fabs(stated));
}

static void report_contradiction(const struct camera_response *r, const struct bracket_survey *s,
                                 const struct surveyed_frame *f)
{
    pyr_job *job = s->frames->job;
    const char *name = frame_label(s->frames, f[1].index),
               *other = frame_label(s->frames, f->index);
    const double stated = f[1].stated - f[0].stated;
    if (!s->is_given)
        job_remark(job, name,
                   "its EXIF exposure contradicts its pixels; all are found from the pixels");
    else if (is_sure(&f->link))
        job_fail(
            job, name,
            "the given exposures contradict the pixels: it is about %.1f stops brighter than %s, "
            "not %.1f; list them in the frames' order, or give none",
            link_stops(r, &f->link), other, stated);
    else
        job_fail(
            job, name,
            "the given exposures contradict the pixels: it is far brighter than %s, not by %.1f "
            "stops; list them in the frames' order, or give none",
            other, stated);
}

double check_exposures(const struct camera_response *r, const pyr_image *model,
                       struct bracket_survey *surveys, size_t count)
{
    for (;;) {
        const double power = best_power(r, model, surveys, count);
        struct bracket_survey *culprit = NULL;
        const struct surveyed_frame *worst = NULL;
        double most = 1;
        for (struct bracket_survey *s = surveys; s < surveys + count; s++)
            for (const struct surveyed_frame *f = s->frame; f + 1 < s->frame + s->count; f++) {
                const double misfit = misfit_of(r, f, power);
                if (misfit > most)
                    most = misfit, culprit = s, worst = f;
            }
        if (!culprit)
            return power;
        report_contradiction(r, culprit, worst);
        for (size_t i = 0; i < culprit->count; i++)
            culprit->frame[i].stated = NAN;
    }
}

static double step_after(const struct camera_response *r, const struct surveyed_frame *frame)
{
    const double stated = frame[1].stated - frame[0].stated;
    return is_sure(&frame->link) || (frame->link.count && isnan(stated))
               ? link_stops(r, &frame->link)
               : stated;
}

/* The frames that steps join to one that is not blank. Fails if there are two such runs. */
static struct span joined_frames(const struct camera_response *r, const struct bracket_survey *s)
{
    struct span kept = {0, 0};
    bool shows_much = false;
    for (size_t i = 0, first = 0; i < s->count; i++) {
        shows_much = shows_much || !s->frame[i].is_blank;
        if (i + 1 < s->count && !isnan(step_after(r, &s->frame[i])))
            continue;
        if (shows_much && kept.end)
            job_fail(s->frames->job, frame_label(s->frames, s->frame[first].index),
                     "shares no well-exposed tones with %s, so its exposure cannot be found; "
                     "give the frames' exposures",
                     frame_label(s->frames, s->frame[kept.end - 1].index));
        if (shows_much || i + 1 - first == s->count)
            kept = (struct span){first, i + 1};
        first = i + 1;
        shows_much = false;
    }
    if (!kept.end)
        job_fail(s->frames->job, NULL, "all the frames are too white or too black to be merged");
    return kept;
}

double *find_exposures(const struct camera_response *r, const struct bracket_survey *s)
{
    const struct span kept = joined_frames(r, s);
    double *stops = job_alloc(s->frames->job, s->count, sizeof *stops);
    if (!stops)
        return NULL;
    for (size_t i = 0; i < s->count; i++)
        stops[s->frame[i].index] =
            i < kept.first || i >= kept.end ? (double)NAN
            : i == kept.first               ? 0
                              : stops[s->frame[i - 1].index] + step_after(r, &s->frame[i - 1]);
    const double middle = stops[s->frame[(kept.first + kept.end) / 2].index];
    const double span = stops[s->frame[kept.end - 1].index];
    for (size_t i = 0; i < s->count; i++)
        stops[i] -= middle;
    if (fabs(span) > 2 * PYR_MAX_STOPS)
        job_fail(s->frames->job, NULL, "the exposures span %.0f stops; the limit is %d", fabs(span),
                 2 * PYR_MAX_STOPS);
    return job_ok(s->frames->job) ? stops : NULL;
}
