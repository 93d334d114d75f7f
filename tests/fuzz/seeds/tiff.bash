# Seeds: TIFF files of ours, and tiles, planes and palettes if ImageMagick is installed.
for depth in 8 16 float; do
    scene noise 4 3 1 4 255 | pyr-collapse -d $depth -o "alpha-$depth.tif"
done
scene land 5 4 | pyr-lap -o pyramid.tif
scene land 5 4 | pyr-collapse -d 16 --compression deflate -o deflate.tif
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
tiny 2 1 1 1 64 3fb999999999999a7ff8000000000000 339=3 >doubles.tif
tiny 2 1 32845 3 16 0211021102110211 259=34676 339=2 >logluv.tif
bytes 4d4d002a 0000000c 0a141ea0 "$(grey_page 90 3 8)" \
    "$(directory 0 254=4 256=3 257=1 258=1 262=4 273=11 279=1)" >mask.tif
bytes 4d4d002a 0000001a 00000000 00000018 00000000 00000002 0506 \
    "$(directory 0 256=1 257=2 258=16 262=1 278=1 273=4:2:8 279=4:2:16 42113=2:2:$((0x39000000)))" >sparse.tif
command -v convert >/dev/null || exit 0
n=0
while read -ra options; do
    n=$((n + 1))
    scene land 18 6 | convert - "${options[@]}" "$n.tif"
done <<END
-compress none -orient right-top
-compress lzw -interlace plane -define tiff:rows-per-strip=2
-compress zip -define tiff:tile-geometry=16x16
-compress rle -colors 9 -type palette
-compress none -monochrome
-compress none -colorspace cmyk -define tiff:endian=msb
-compress jpeg
END
