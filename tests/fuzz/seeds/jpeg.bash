# Seeds: JPEG files of each kind, with and without metadata.
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
exif 6 >tags
profile 'RGB ' 200 >icc
for option in full progressive restarts cmyk ycck exif=tags icc=icc; do
    scene land 20 18 | make_jpeg quality=30 "$option" >"$option.jpg"
done
scene disc 17 9 | make_jpeg >grey.jpg
rm tags icc profile.tmp
cat progressive.jpg restarts.jpg exif=tags.jpg grey.jpg full.jpg >frames.jpg
