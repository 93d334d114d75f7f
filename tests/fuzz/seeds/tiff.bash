# Seeds: TIFF files of ours, and tiles, planes and palettes if ImageMagick is installed.
for depth in 8 16 float; do
    scene noise 4 3 1 4 255 | pyr-collapse -d $depth -o "alpha-$depth.tif"
done
scene land 5 4 | pyr-lap -o pyramid.tif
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
