/*
 * Adler-32 is a, which is 1 plus the sum of the bytes, and b, the sum of each a on the way. zlib's
 * takes a cycle for each byte. Here the data is cut into rows, and each column keeps both sums for
 * itself. Over n rows of width W, a byte in row r and column j counts W (n - r) - j times in b.
 */
#include "kernel/sample.h"

#include "kernel/vector.h"

typedef uint32_t words __attribute__((vector_size(sizeof(vec))));

enum {
    MODULUS = 65521,
    WIDTH = sizeof(words),
    MOST_ROWS = 4096
}; /* 255 n (n + 1) / 2 fits 32 bits */

static uint32_t adler32(const uint8_t *data, size_t size)
{
    uint64_t a = 1, b = 0;
    for (size_t rows = 0; (rows = min_size(size / WIDTH, MOST_ROWS)); size -= rows * WIDTH) {
        words sum[4] = {0}, sum_of_sums[4] = {0};
        for (size_t r = 0; r < rows; r++, data += WIDTH) {
            words four_bytes;
            memcpy(&four_bytes, data, sizeof four_bytes);
            UNROLLED (k, 4)
                sum_of_sums[k] += sum[k] += four_bytes >> (uint32_t)(8 * k) & UINT8_MAX;
        }
        b += rows * WIDTH * a;
        for (size_t j = 0; j < WIDTH; j++) {
            a += sum[j % 4][j / 4];
            b += (uint64_t)WIDTH * sum_of_sums[j % 4][j / 4] - (uint64_t)j * sum[j % 4][j / 4];
        }
        a %= MODULUS;
        b %= MODULUS;
    }
    while (size--)
        b += a += *data++;
    return (uint32_t)(b % MODULUS << 16 | a % MODULUS);
}

const struct checksum_kernels TABLE(checksum) = {adler32};
