# Seeds: PNG files of each colour type, with and without metadata.
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
exif 6 >tags
profile 'RGB ' 200 >icc
make_png 0 1 9 3 >grey-1
make_png 0 16 3 3 trns >grey-16
make_png 2 8 5 4 colour exif=tags >tagged
make_png 2 8 5 4 icc=icc late-exif=tags >profile
make_png 3 4 7 5 trns interlaced >palette
make_png 4 8 3 3 interlaced >grey-alpha
make_png 6 16 3 2 >alpha
scene land 6 5 | pyr-lap -o band-%d.png
rm tags icc profile.tmp
cat palette palette palette >frames
