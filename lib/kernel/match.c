/*
 * The two nearest neighbours of each query. Since |a - b|^2 = |a|^2 + |b|^2 - 2 a.b, and |a|^2 is
 * the same for all b, the search is a product of integer matrices. Entries are 16 bits wide, two to
 * a word, so that one instruction multiplies and adds both. Each lane holds one descriptor of the
 * panel, and QUERY_GROUP queries share each load.
 */
#include "kernel/match.h"

#include "kernel/vector.h"

#if LANES > 1 && defined(__x86_64__)
#include <immintrin.h>
#endif

#if LANES == 1
typedef int32_t words;
#else
typedef int32_t words __attribute__((vector_size(LANES * sizeof(int32_t))));
#endif

/* In each word, the product of the low halves plus that of the high halves. */
INLINE words multiply_halves(words a, words b)
{
#if LANES == 16 && defined(__x86_64__)
    return (words)_mm512_madd_epi16((__m512i)a, (__m512i)b);
#elif LANES == 8 && defined(__x86_64__)
    return (words)_mm256_madd_epi16((__m256i)a, (__m256i)b);
#elif LANES == 4 && defined(__x86_64__)
    return (words)_mm_madd_epi16((__m128i)a, (__m128i)b);
#else
    return (a & 0xffff) * (b & 0xffff) + (a >> 16) * (b >> 16);
#endif
}

INLINE void dot_products(int32_t (*dot)[PANEL], const struct query *queries,
                         const struct panel *panel)
{
    for (size_t at = 0; at < PANEL; at += (size_t)2 * LANES) {
        words sum[QUERY_GROUP][2] = {{(words){0}}};
        for (size_t k = 0; k < WORDS; k++) {
            words left, right;
            memcpy(&left, &panel->word[k][at], sizeof left);
            memcpy(&right, &panel->word[k][at + LANES], sizeof right);
            for (size_t q = 0; q < QUERY_GROUP; q++) {
                const words word = queries[q].word[k] + (words){0};
                sum[q][0] += multiply_halves(word, left);
                sum[q][1] += multiply_halves(word, right);
            }
        }
        for (size_t q = 0; q < QUERY_GROUP; q++) {
            const words left = sum[q][0], right = sum[q][1];
            memcpy(&dot[q][at], &left, sizeof left);
            memcpy(&dot[q][at + LANES], &right, sizeof right);
        }
    }
}

/* |a - b|^2 - |a|^2 = |b|^2 - 2 a.b */
INLINE void keep_nearest(struct query *query, const int32_t *dot, const struct panel *panel,
                         size_t first)
{
    int nearer = 0;
    for (size_t i = 0; i < PANEL; i++)
        nearer |= panel->square[i] - 2 * dot[i] < query->second;
    for (size_t i = 0; nearer && i < PANEL; i++) {
        const int32_t distance = panel->square[i] - 2 * dot[i];
        if (distance < query->best) {
            query->second = query->best;
            query->best = distance;
            query->index = first + i;
        } else if (distance < query->second) {
            query->second = distance;
        }
    }
}

static void two_nearest(struct query *queries, size_t count, const struct panel *panel,
                        size_t first)
{
    for (size_t at = 0; at < count; at += QUERY_GROUP) {
        int32_t dot[QUERY_GROUP][PANEL];
        dot_products(dot, queries + at, panel);
        for (size_t q = 0; q < QUERY_GROUP; q++)
            keep_nearest(&queries[at + q], dot[q], panel, first);
    }
}

const struct match_kernels TABLE(match) = {two_nearest};
