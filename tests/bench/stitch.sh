#!/bin/bash
# stitch.sh FOLDER: how the time and memory of pyr-stitch grow with ten times the pictures.
set -euo pipefail
export LC_ALL=C
mkdir -p "$1/stitch"
cd "$1/stitch"

# made FILE FACTOR SETTING...: a photograph that is drawn small and enlarged, which is far quicker.
made() {
    [ -e "$1" ] || viewpoint "${@:3}" | pyr-resize --filter lanczos --factor "$2" -q 89 -o "$1"
}

# Views of 12 megapixels, in rows of 20 that each make a full turn.
for row in 0 1 2 3 4; do
    for column in {0..19}; do
        made "view-$row-$column.jpg" 4 width=1000 height=750 focal=2100 grain=300 barrel=0.02 vignetting=0.1 \
            yaw=$((18 * column)) pitch=$((14 * row - 28)) gain=1.0$(((row + 3 * column) % 10))
    done
done
for i in {0..79}; do
    made "sweep-$i.jpg" 2 width=480 height=270 focal=520 grain=120 yaw=$((3 * i)) pitch=0.$((i * 7 % 10))
    made "unrelated-$i.jpg" 2 width=320 height=240 focal=350 grain=80 seed="$i"
done
# Tiles of 384x384, 40 to a row, that overlap by 15%.
for i in {0..999}; do
    made "tile-$i.jpg" 2 width=192 height=192 focal=250 wall=1 x="$((i % 40 * 652))e-3" y="$((652 * (i / 40)))e-3"
done

# measure STATUS ARGUMENT...: prints the seconds and the peak MiB of the median of three runs,
# which must end with that status.
measure() {
    local run status
    for run in 1 2 3; do
        status=0
        /usr/bin/time -q -o "measured$run" -f '%e %M' pyr-stitch "${@:2}" -o panorama.jpg 2>messages || status=$?
        [ "$status" = "$1" ] || { cat messages >&2 && return 1; }
    done
    sort -g measured? | awk 'NR == 2 { print $1, $2 / 1024 }'
}

# growth TITLE FEW MANY
growth() {
    echo "$2 $3" | awk -v title="$1" 'NF != 4 { exit 1 }
        { printf "%-36s%8.2f%6.0f%10.2f%6.0f%8.1f\n", title, $1, $2, $3, $4, $3 / $1 }'
}

printf '%-36s%8s%6s%10s%6s%8s\n' pyr-stitch s MiB 'ten times' MiB ratio
growth '10 views of 12 MP' "$(measure 0 view-[12]-[0-4].jpg)" "$(measure 0 view-*.jpg)"
growth '8 frames of a sweep' "$(measure 0 sweep-[0-7].jpg)" "$(measure 0 sweep-*.jpg)"
growth '8 unrelated pictures' "$(measure 1 unrelated-[0-7].jpg)" "$(measure 1 unrelated-*.jpg)"
corner=()
for i in {0..99}; do corner+=("tile-$((40 * (i / 10) + i % 10)).jpg"); done
growth '100 tiles, --grid, --memory 32M' "$(measure 0 --memory 32M --grid 10x10 "${corner[@]}")" \
    "$(measure 0 --memory 32M --grid 40x25 tile-{0..999}.jpg)"
growth '100 tiles, --flat, --memory 32M' "$(measure 0 --memory 32M --flat "${corner[@]}")" \
    "$(measure 0 --memory 32M --flat tile-*.jpg)"
