#!/bin/bash
# bench.sh FOLDER [A B]: prints the tables of pyr-speed(7), from two photographs or generated ones.
# RUNS is the number of timed runs (5). PARTS picks from: peers threads sets sizes small.
set -euo pipefail
export LC_ALL=C
peers=$(realpath "$(dirname "$0")/peers.py")
runs=${RUNS:-5}
folder=$1 a=${2:-} b=${3:-${2:-}}
mkdir -p "$folder/many" "$folder/sized"

# prepare WIDTH HEIGHT FOLDER. Quality 89 subsamples colour, as cameras do.
prepare() {
    local name
    for name in a b; do
        pyr-resize --filter lanczos --size "$1x$2" -d 8 -q 89 -o "$3/$name.jpg" <"${!name}"
    done
    scene disc "$1" "$2" >"$3/mask.pgm"
}

if [ -z "$a" ]; then
    a=$folder/first.ppm b=$folder/second.ppm
    scene land 3000 2000 1 >"$a"
    scene land 3000 2000 2 >"$b"
fi
a=$(realpath "$a") b=$(realpath "$b") folder=$(realpath "$folder")
cd "$folder"
prepare 6000 4000 .
pyr-resize --filter lanczos --size 6000x4000 -d 8 --strip -o a.ppm <"$a"
pyr-resize --filter lanczos --factor 0.5 a.ppm -o half.ppm
for name in 1 2 3 4; do
    cp a.jpg many/a$name.jpg
    cp b.jpg many/b$name.jpg
done

python=
for candidate in python3 /usr/bin/python3; do
    ! "$candidate" -c 'import cv2' 2>/dev/null || python=$candidate
done

# seconds COMMAND: one run's wall time. "opencv JOB" times itself.
seconds() {
    if [[ $1 == opencv* ]]; then
        "$python" "$peers" "${1#* }"
    else
        local start=$EPOCHREALTIME
        eval "$1" >/dev/null </dev/null || return
        awk "BEGIN { print $EPOCHREALTIME - $start }"
    fi
}

# medians COMMAND...: runs them in turn, once to warm up and then RUNS times.
medians() {
    local run i
    for ((run = 0; run <= runs; run++)); do
        for ((i = 1; i <= $#; i++)); do
            seconds "${!i}" >>"times.$i"
            ((run)) || : >"times.$i"
        done
    done
    for ((i = 1; i <= $#; i++)); do
        sort -g "times.$i" | awk '{ t[NR] = $1 } END { printf "%.4f ", t[int((NR + 1) / 2)] }'
    done
}

# The peak of the command's largest process.
mebibytes() {
    if [ -x /usr/bin/time ]; then
        /usr/bin/time -f %M bash -c "$1 >/dev/null" 2>&1 | awk 'END { printf "%.0f", $1 / 1024 }'
    else
        echo -
    fi
}

row() {
    printf '%-22s' "$1"
    printf ' %9s' "${@:2}"
    echo
}

# race NAME OURS THEIRS: the peer is the first word of its command.
race() {
    local peer=${3%% *} times
    [ "$peer" != opencv ] || peer=$python
    if command -v "$peer" >/dev/null; then
        read -ra times <<<"$(medians "$2" "$3")"
        times+=("$(awk "BEGIN { printf \"%.2f\", ${times[1]} / ${times[0]} }")")
    else
        read -ra times <<<"$(medians "$2") - -"
    fi
    row "$1" "${times[@]}" "$(mebibytes "$2")"
}

blend='pyr-blend a.jpg b.jpg mask.pgm -o ours.jpg'
pipe='pyr-lap a.jpg | pyr-collapse -o ours.jpg'
encode='cjpeg -quality 92 -sample 1x1 -outfile peer.jpg a.ppm'
thumbnail="vipsthumbnail -s 1500 -o $(printf %q "$PWD/%s-peer.jpg[Q=92]")"
declare -A jobs=([blend]=$blend [lap]='pyr-lap a.ppm' [grad]='pyr-grad a.ppm' [sift]='pyr-sift half.ppm'
    [resize]='pyr-resize --filter lanczos --factor 0.37 a.ppm -o ours.ppm')

part_peers() {
    row '24 megapixels' 'pyr s' 'peer s' times MiB
    race 'blend, OpenCV' "$blend" 'opencv blend'
    race 'blend, codecs' "$blend" "djpeg a.jpg && djpeg b.jpg && $encode"
    race 'pipe, codecs' "$pipe" "djpeg a.jpg && $encode"
    race 'lap, OpenCV' "${jobs[lap]}" 'opencv lap'
    race 'grad, OpenCV' "${jobs[grad]}" 'opencv grad'
    race 'sift, OpenCV' "${jobs[sift]}" 'opencv sift'
    race 'resize, libvips' "${jobs[resize]}" 'vips resize a.ppm peer.ppm 0.37'
    race 'folder, libvips' 'pyr-resize --filter lanczos --fit 1500x1500 -O ours many' \
        "$thumbnail many/a* & $thumbnail many/b* && wait"
    race 'png, libvips' 'pyr-collapse a.ppm -o ours.png' 'vips copy a.ppm peer.png'
    race 'fuse, enfuse' 'pyr-fuse a.jpg b.jpg -o ours.jpg' 'enfuse --compression=92 -o peer.jpg a.jpg b.jpg 2>&1'
    race 'edit, pipe' 'pyr-lap a.jpg | pyr-edit --gain 0-1=1.8 | pyr-collapse -o ours.jpg' "$pipe"
    wc -c ours.png peer.png 2>/dev/null | awk '$2 != "total" { print $2 ": " $1 " bytes" }' || true
}

# vary PREFIX SUFFIX VALUE...: each job with each value put before or after its command.
vary() {
    local job value commands times
    for job in blend lap resize grad sift; do
        commands=()
        for value in "${@:3}"; do
            commands+=("${1:+$1$value} ${jobs[$job]} ${2:+$2$value}")
        done
        read -ra times <<<"$(medians "${commands[@]}")"
        row $job "${times[@]}"
    done
}

part_threads() {
    row 'threads, s' 1 2
    vary '' -j 1 2
}

part_sets() {
    local set sets=()
    for set in scalar sse2 avx2 avx512 neon; do
        [[ $(PYR_SIMD=$set pyr-lap --version) != *$set ]] || sets+=("$set")
    done
    row 'instruction set, s' "${sets[@]}"
    vary PYR_SIMD= '' "${sets[@]}"
}

part_sizes() {
    local size times
    cd sized
    row 'size' 'blend s' 'pipe s' 'in 256M' 'blend MiB' 'pipe MiB'
    for size in 1897x1265 6000x4000 18974x12649; do
        prepare "${size%x*}" "${size#*x}" .
        read -ra times <<<"$(medians "$blend" "$pipe" "(export PYR_MEMORY=256M && $pipe)")"
        row $size "${times[@]}" "$(mebibytes "$blend")" "$(mebibytes "$pipe")"
    done
    rm ./*.jpg mask.pgm
}

part_small() {
    local runs=$((runs * 20))
    cd sized
    prepare 512 512 .
    pyr-collapse a.jpg -o a.ppm
    row '512x512' 'pyr s' 'peer s' times MiB
    race 'blend, codecs' "$blend" "djpeg a.jpg && djpeg b.jpg && $encode"
    race 'pipe, codecs' "$pipe" "djpeg a.jpg && $encode"
}

pyr-lap --version | xargs
for part in ${PARTS:-peers threads sets sizes small}; do
    echo
    ("part_$part")
done
