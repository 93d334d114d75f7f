/* comma_locale IN OUT: copies a keypoint file, in a locale whose decimal mark is a comma. */
#include <locale.h>

#include "../support/check.h"
#include "pyr.h"

int main(int argc, char **argv)
{
    if (argc != 3 || !setlocale(LC_ALL, ""))
        return 2;
    pyr_job *job = pyr_begin(NULL);
    CHECK(pyr_write_keypoints(pyr_read_keypoints(job, argv[1], NULL), argv[2], PYR_KEYPOINTS_TSV),
          "%s", pyr_message(job));
    pyr_end(job);
    CHECK(*localeconv()->decimal_point == ',', "the caller's locale");
    return verdict();
}
