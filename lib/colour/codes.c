#include "colour/codes.h"

#include "kernel/maths.h"

enum { CHUNK_HEAD = 8 };
static const double chunk_unit = 1e5; /* of gAMA and cHRM */

static const struct {
    unsigned code;
    struct chromaticities primaries;
} cicp_primaries[] = {
    {CICP_BT709, {{SRGB_XY}}},
    {4, {{0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316}}},        /* NTSC of 1953 */
    {5, {{0.64, 0.33, 0.29, 0.60, 0.15, 0.06, D65_XY}}},              /* PAL */
    {6, {{0.630, 0.340, 0.310, 0.595, 0.155, 0.070, D65_XY}}},        /* SMPTE 170 */
    {7, {{0.630, 0.340, 0.310, 0.595, 0.155, 0.070, D65_XY}}},        /* SMPTE 240 */
    {8, {{0.681, 0.319, 0.243, 0.692, 0.145, 0.049, 0.310, 0.316}}},  /* film */
    {9, {{0.708, 0.292, 0.170, 0.797, 0.131, 0.046, D65_XY}}},        /* BT.2020 */
    {10, {{1, 0, 0, 1, 0, 0, 1 / 3.0, 1 / 3.0}}},                     /* XYZ */
    {11, {{0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.314, 0.351}}}, /* DCI-P3 */
    {CICP_DISPLAY_P3, {{0.680, 0.320, 0.265, 0.690, 0.150, 0.060, D65_XY}}},
    {22, {{0.630, 0.340, 0.295, 0.605, 0.155, 0.077, D65_XY}}}, /* EBU 3213 */
};

static const struct colour_codes adobe_rgb = {
    .primaries = {{0.64, 0.33, 0.21, 0.71, 0.15, 0.06, D65_XY}}, .gamma = 563 / 256.0};

static bool same_primaries(const struct chromaticities *a, const struct chromaticities *b)
{
    bool same = true;
    for (size_t k = 0; k < COUNT(a->xy); k++)
        same = same && fabs(a->xy[k] - b->xy[k]) < 1e-3;
    return same;
}

unsigned cicp_of_primaries(const struct chromaticities *primaries)
{
    for (size_t i = 0; i < COUNT(cicp_primaries); i++)
        if (same_primaries(primaries, &cicp_primaries[i].primaries))
            return cicp_primaries[i].code;
    return 0;
}

const char *colour_codes_name(const struct colour_codes *codes)
{
    const unsigned primaries = cicp_of_primaries(&codes->primaries);
    if (codes->transfer == TRANSFER_SRGB)
        return primaries == CICP_BT709        ? "sRGB"
               : primaries == CICP_DISPLAY_P3 ? "Display P3"
                                              : NULL;
    if (codes->transfer == TRANSFER_POWER && codes->gamma == 1)
        return primaries == CICP_BT709 ? "Linear sRGB" : "Linear RGB";
    return codes->transfer == TRANSFER_POWER && fabs(codes->gamma - adobe_rgb.gamma) < 1e-2 &&
                   same_primaries(&codes->primaries, &adobe_rgb.primaries)
               ? "Compatible with Adobe RGB (1998)"
               : NULL;
}

const uint8_t *colour_chunk(const struct colour_space *space, const char *type, size_t size)
{
    const struct blob chunks = space->png_chunks;
    for (size_t at = 0, length; at + CHUNK_HEAD + size <= chunks.size; at += CHUNK_HEAD + length) {
        length = load_number(chunks.data + at, 4, true);
        if (length == size && !memcmp(chunks.data + at + 4, type, 4))
            return chunks.data + at + CHUNK_HEAD;
    }
    return NULL;
}

struct blob primaries_chunk(pyr_job *job, const struct chromaticities *primaries)
{
    uint8_t chunk[CHUNK_HEAD + PRIMARIES_SIZE] = "\0\0\0\0" PRIMARIES_CHUNK;
    store_number(chunk, 4, true, PRIMARIES_SIZE);
    for (size_t k = 0; k < COUNT(primaries->xy); k++)
        store_number(chunk + CHUNK_HEAD + 4 * k, 4, true, bits_of((float)primaries->xy[k]));
    uint8_t *copy = cicp_of_primaries(primaries) == CICP_BT709
                        ? NULL
                        : scope_alloc(job->lasting, 1, sizeof chunk);
    return copy ? (struct blob){memcpy(copy, chunk, sizeof chunk), sizeof chunk} : (struct blob){0};
}

static void read_bare_primaries(const uint8_t *data, struct colour_codes *codes)
{
    struct chromaticities primaries;
    for (size_t k = 0; k < COUNT(primaries.xy); k++)
        primaries.xy[k] = float_of((uint32_t)load_number(data + 4 * k, 4, true));
    if (primaries_to_xyz(&primaries, &(struct matrix){{0}}))
        codes->primaries = primaries;
}

static bool read_transfer(unsigned code, struct colour_codes *codes)
{
    codes->gamma = code == 4                 ? 2.2
                   : code == 5               ? 2.8
                   : code == TRANSFER_LINEAR ? 1
                   : code == 17              ? 2.6
                                             : 0;
    codes->transfer = codes->gamma > 0           ? TRANSFER_POWER
                      : code == CICP_UNSPECIFIED ? TRANSFER_SRGB
                                                 : code;
    return code >= 1 && code <= TRANSFER_HLG && code != 3 && code != 9 && code != 10;
}

/* The chunk holds the primaries, the transfer, a matrix, and whether the range is full. */
static bool read_cicp(const uint8_t *cicp, struct colour_codes *codes)
{
    struct colour_codes read = {.from_cicp = true};
    const unsigned code = cicp[0] == CICP_UNSPECIFIED ? CICP_BT709 : cicp[0];
    for (size_t i = 0; i < COUNT(cicp_primaries); i++)
        if (cicp_primaries[i].code == code && read_transfer(cicp[1], &read) && !cicp[2] &&
            cicp[3]) {
            read.primaries = cicp_primaries[i].primaries;
            *codes = read;
            return true;
        }
    return false;
}

/* Programs label sRGB pictures with a gamma of 1 / 2.2, the nearest that the chunk can say. */
static void read_gama_and_chrm(const struct colour_space *space, struct colour_codes *codes)
{
    const uint8_t *gama = colour_chunk(space, "gAMA", 4), *chrm = colour_chunk(space, "cHRM", 32);
    struct chromaticities primaries;
    for (size_t k = 0; chrm && k < COUNT(primaries.xy); k++) /* the chunk has white first */
        primaries.xy[(k + 6) % 8] = (double)load_number(chrm + 4 * k, 4, true) / chunk_unit;
    const bool own_primaries = chrm && cicp_of_primaries(&primaries) != CICP_BT709 &&
                               primaries_to_xyz(&primaries, &(struct matrix){{0}});
    if (own_primaries)
        codes->primaries = primaries;
    const double power = gama ? (double)load_number(gama, 4, true) / chunk_unit : 0;
    if (power >= 0.1 && power <= 10 && (own_primaries || fabs(power - 1 / 2.2) > 0.005)) {
        codes->transfer = TRANSFER_POWER;
        codes->gamma = 1 / power;
    }
}

struct colour_codes colour_codes_of(const struct colour_space *space)
{
    struct colour_codes codes = {cicp_primaries[0].primaries, .transfer = TRANSFER_SRGB};
    if (!space || space->adobe_rgb)
        return space ? adobe_rgb : codes;
    const uint8_t *cicp = colour_chunk(space, "cICP", 4);
    if (cicp && read_cicp(cicp, &codes))
        return codes;
    codes.unknown = cicp;
    const uint8_t *bare = colour_chunk(space, PRIMARIES_CHUNK, PRIMARIES_SIZE);
    if (bare)
        read_bare_primaries(bare, &codes);
    else if (!colour_chunk(space, "sRGB", 1))
        read_gama_and_chrm(space, &codes);
    return codes;
}

/* ---- Transfer functions, in arithmetic that gives the same bits on every CPU ---- */

static float raised(float base, float exponent)
{
    return base > 0 ? exp_2(exponent * log_2(base)) : 0;
}

struct foot_and_power transfer_parameters(unsigned transfer)
{
    switch (transfer) {
    case TRANSFER_SRGB:
        return (struct foot_and_power){0.04045F, 12.92F, 0.055F, 2.4F};
    case 7: /* SMPTE 240 */
        return (struct foot_and_power){0.0913F, 4, 0.1115F, 1 / 0.45F};
    default: /* BT.709, which BT.601 and BT.2020 share */
        return (struct foot_and_power){0.081243F, 4.5F, 0.099297F, 1 / 0.45F};
    }
}

static float foot_and_power(float sample, struct foot_and_power p)
{
    return sample <= p.knee ? sample / p.slope
                            : raised((sample + p.offset) / (1 + p.offset), p.gamma);
}

/* SMPTE ST 2084. In floats, the small difference in its denominator would lose two digits. */
static float pq_light(float sample)
{
    const double m1 = 2610 / 16384.0, m2 = 2523 / 32.0;
    const double c1 = 3424 / 4096.0, c2 = 2413 / 128.0, c3 = 2392 / 128.0;
    if (sample <= 0)
        return 0;
    const double t = log_2(sample) * LN_2 / m2; /* from -0.09 to 0, so five terms give e^t */
    const double root = 1 + t * (1 + t / 2 * (1 + t / 3 * (1 + t / 4 * (1 + t / 5))));
    return raised((float)((root - c1) / (c2 - c3 * root)), (float)(1 / m1));
}

/* The inverse of BT.2100's camera curve, which gives the light of the scene. */
static float hlg_light(float sample)
{
    const float a = 0.17883277F, b = 0.28466892F, c = 0.55991073F;
    return sample <= 0.5F ? sample * sample / 3 : (exp_2((sample - c) / (a * LN_2)) + b) / 12;
}

float transfer_light(const struct colour_codes *codes, float sample)
{
    switch (codes->transfer) {
    case TRANSFER_POWER:
        return raised(sample, (float)codes->gamma);
    case TRANSFER_PQ:
        return pq_light(sample);
    case TRANSFER_HLG:
        return hlg_light(sample);
    default:
        return foot_and_power(sample, transfer_parameters(codes->transfer));
    }
}

/* ITU-R BT.2408 puts it at 203 of PQ's 10000 cd/m2, and at three quarters of HLG's signal. */
double transfer_white(unsigned transfer)
{
    return transfer == TRANSFER_PQ ? 0.0203 : transfer == TRANSFER_HLG ? hlg_light(0.75F) : 1;
}
