# shellcheck shell=bash
# Files of the formats that optional libraries decode, if this build has them.
# AVIF is left out: on a damaged file libheif 1.15 leaks a buffer of dav1d, which ends the run.
version=$(pyr-collapse --version)
for format in webp exr; do
    grep -qw $format <<<"$version" || continue
    for channels in 1 4; do
        scene noise 9 20 1 $channels 255 | pyr-collapse -o $channels.$format
    done
done
