#!/bin/bash
# stitch.sh FOLDER: how the time and memory of pyr-stitch grow from 10 views to 100.
# The views have 12 megapixels, and lie in rows of 20 that each make a full turn; the 10 are two
# rows of 5. They are drawn at a quarter of their size and enlarged, which is many times quicker.
set -euo pipefail
export LC_ALL=C
mkdir -p "$1/stitch"
cd "$1/stitch"

for row in 0 1 2 3 4; do
    for column in {0..19}; do
        view=view-$row-$column.jpg
        [ -e "$view" ] ||
            viewpoint width=1000 height=750 focal=2100 grain=300 barrel=0.02 vignetting=0.1 \
                yaw=$((18 * column)) pitch=$((14 * row - 28)) gain=1.0$(((row + 3 * column) % 10)) |
            pyr-resize --filter lanczos --factor 4 -q 89 -o "$view"
    done
done

# measure FILE...: prints the seconds, the seconds of CPU time, and the peak MiB.
measure() {
    /usr/bin/time -o measured -f '%e %U %S %M' pyr-stitch "$@" -o panorama.jpg
    awk '{ printf "%.1f %.1f %.0f\n", $1, $2 + $3, $4 / 1024 }' measured
}

few=$(measure view-[12]-[0-4].jpg)
many=$(measure view-*.jpg)
echo "$few $many" | awk '{
    printf "%-22s%10s%10s%10s\n", "pyr-stitch", "seconds", "CPU", "MiB"
    printf "%-22s%10.1f%10.1f%10d\n", "10 views", $1, $2, $3
    printf "%-22s%10.1f%10.1f%10d\n", "100 views", $4, $5, $6
    printf "%-22s%10.1f%10.1f%10.1f\n", "ratio", $4 / $1, $5 / $2, $6 / $3 }'
