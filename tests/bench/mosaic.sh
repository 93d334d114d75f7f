#!/bin/bash
# mosaic.sh FOLDER [LAYERS...]: how pyr-mosaic scales, in 1 GiB of memory and 256 open files.
# The layers have 4 megapixels each, and lie 20 to a row with overlaps of a fifth. So 400 of them
# fill a gigapixel. They repeat four pictures of a ground that differ in brightness.
set -euo pipefail
export LC_ALL=C
mkdir -p "$1"
cd "$1"
shift
[ $# -gt 0 ] || set -- 40 400

side=2000 step=1600 across=20
for kind in 0 1 2 3; do
    [ -s "ground$kind.tif" ] ||
        scene land $side $side 1 $((kind % 2 * step)) $(((kind >= 2) * step)) | pyr-lap -n 1 |
        pyr-edit --gain "0=0.$((80 + 5 * kind))" | pyr-collapse --compression lzw -o "ground$kind.tif"
done

ulimit -n 256
printf '%s\t' Layers Canvas Seconds 'CPU seconds'
echo MiB
for count; do
    arguments=()
    for ((i = 0; i < count; i++)); do
        column=$((i % across)) row=$((i / across))
        arguments+=(--place "$((column * step)),$((row * step))" "ground$((column % 2 + row % 2 * 2)).tif")
    done
    /usr/bin/time -f '%e %U %S %M' -o times pyr-mosaic --memory 1G "${arguments[@]}" >/dev/null
    canvas=$((((count < across ? count : across) - 1) * step + side))x$((row * step + side))
    awk -v OFS='\t' "{ print $count, \"$canvas\", \$1, \$2 + \$3, int(\$4 / 1024) }" times
done
