#!/bin/bash
# bench.sh FOLDER [A B]: prints the tables of pyr-speed(7), from two photographs or generated ones.
# RUNS is the number of timed runs (5). PARTS picks from: peers jobs threads sets sizes small card motion tiles scale.
set -euo pipefail
export LC_ALL=C
here=$(realpath "$(dirname "$0")")
peers=$here/peers.py
runs=${RUNS:-5}
folder=$1 a=${2:-} b=${3:-${2:-}}
mkdir -p "$folder/many" "$folder/sized"

# prepare WIDTH HEIGHT FOLDER. Quality 89 subsamples colour, as cameras do.
prepare() {
    local name
    for name in a b; do
        pyr-resize --quiet --filter lanczos --size "$1x$2" -d 8 -q 89 -o "$3/$name.jpg" <"${!name}"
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
pyr-collapse --strip --srgb -q 89 a.jpg -o light.jpg
pyr-lap -n 1 light.jpg | pyr-edit --gain 0=0.4 | pyr-collapse -q 89 -o dark.jpg
pyr-resize --filter lanczos --factor 0.5 a.ppm -o half.ppm
for name in 1 2 3 4; do
    cp a.jpg many/a$name.jpg
    cp b.jpg many/b$name.jpg
done

# view FILE SETTING...: a made photograph of 6 megapixels, drawn at half that side and enlarged.
view() {
    [ -e "$1" ] || viewpoint width=1500 height=1000 focal=2750 grain=400 "${@:2}" |
        pyr-resize --filter lanczos --factor 2 -q 89 -o "$1"
}

for i in 0 1 2; do
    view "shot$i.jpg" "yaw=0.$((4 * i))" "roll=0.$((3 * i))" "gain=$((4 + 6 * i))e-1"
done
for i in 0 1 2 3; do
    view "view$i.jpg" "yaw=$((14 * i))" "roll=$((i - 1))" "gain=$((85 + 7 * i))e-2"
done
scene noise 3000 2000 1 1 255 | pyr-lap -n 1 | pyr-edit --gain 0=0.2 | pyr-collapse -o grain.pgm
for i in 0 1 2 3 4 5 6 7; do
    view "clean$i.jpg" "yaw=0.$i" "roll=0.$((i % 3))"
    scene noise 3000 2000 $((i + 2)) 3 255 | pyr-blend -n 1 - "clean$i.jpg" grain.pgm -q 89 -o "burst$i.jpg"
    ((i > 1)) || pyr-resize --fill 1920x1080 "clean$i.jpg" -o "hd$i.ppm"
done
pyr-stitch --compression lzw --layers layer%d.tif view?.jpg

python=
for candidate in python3 /usr/bin/python3; do
    ! "$candidate" -c 'import cv2' 2>/dev/null || python=$candidate
done

# seconds COMMAND: one run's wall time. "opencv JOB" times itself. "cpu COMMAND" gives CPU time,
# and "cores COMMAND" that divided by the same run's wall time.
seconds() {
    if [[ $1 == opencv* ]]; then
        "$python" "$peers" "${1#* }"
    elif [[ $1 == cpu* || $1 == cores* ]]; then
        local TIMEFORMAT='%U %S %R'
        { time eval "${1#* }" >/dev/null </dev/null; } 2>&1 |
            awk -v kind="${1%% *}" 'END { print ($1 + $2) / (kind == "cores" ? $3 : 1) }'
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

# race NAME OURS THEIRS [PEER]: the peer is by default the first word of its command.
race() {
    local peer=${4:-${3%% *}} times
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
    [resize]='pyr-resize --filter lanczos --factor 0.37 a.ppm -o ours.ppm'
    [fuse]='pyr-fuse light.jpg dark.jpg -o ours.jpg' [align]='pyr-fuse shot?.jpg -o ours.jpg'
    [mosaic]='pyr-mosaic --compression lzw layer?.tif -o ours.tif' [stitch]='pyr-stitch view?.jpg -o ours.jpg'
    [tone]='pyr-tone --detail 0.5 a.jpg -o ours.jpg' [match]='pyr-match --homography view0.jpg view1.jpg')
# One of each job's inputs. A single thread decodes it, however many there are.
declare -A inputs=([blend]=a.jpg [lap]=a.ppm [grad]=a.ppm [sift]=half.ppm [resize]=a.ppm [fuse]=a.jpg
    [align]=shot1.jpg [mosaic]=layer1.tif [stitch]=view1.jpg [tone]=a.jpg [match]=view1.jpg)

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
    race 'edit, pipe' 'pyr-lap a.jpg | pyr-edit --gain 0-1=1.8 | pyr-collapse -o ours.jpg' "$pipe"
    wc -c ours.png peer.png 2>/dev/null | awk '$2 != "total" { print $2 ": " $1 " bytes" }' || true
}

part_jobs() {
    local enfuse='enfuse --compression=92 -o peer.jpg'
    row "a photographer's jobs" 'pyr s' 'peer s' times MiB
    race 'fuse, enfuse' "${jobs[fuse]}" "$enfuse light.jpg dark.jpg 2>&1"
    race 'align, Hugin' "${jobs[align]}" "align_image_stack -a peer shot?.jpg 2>&1 && $enfuse peer000?.tif 2>&1"
    race 'burst, OpenCV' 'pyr-fuse burst?.jpg -o ours.jpg' 'opencv burst'
    race 'hdr, OpenCV' 'pyr-fuse --quiet --hdr shot?.jpg -o ours.pfm' 'opencv hdr'
    pyr-collapse shot1.jpg -f ppm --strip | photograph raw >shot.dng
    race 'raw, LibRaw' 'pyr-collapse shot.dng -o ours.jpg' "dcraw_emu -w -Z - shot.dng | ${encode% *}"
    race 'flow, OpenCV' 'pyr-flow hd0.ppm hd1.ppm -o ours.flo' 'opencv flow'
    race 'mosaic, enblend' "${jobs[mosaic]}" 'enblend --compression=LZW -o peer.tif layer?.tif 2>&1'
    race 'stitch, OpenCV' "${jobs[stitch]}" 'opencv stitch'
    race 'match, OpenCV' "${jobs[match]}" 'opencv match'
    race 'tone, codecs' "${jobs[tone]}" "djpeg a.jpg && $encode"
}

# Two threads that use C seconds of CPU in T seconds leave one core idle for 2 T - C, which is the
# serial time. Decoding overlaps other work, which hides it on two cores; but no number of cores
# makes a job shorter than its decoding.
part_threads() {
    local job times command
    row 'two threads' 'busy' 'CPU s' 'decode s' serial '8 cores' '32 cores'
    for job in blend lap resize grad sift match fuse align mosaic stitch tone; do
        command="${jobs[$job]/-o ours./-f } -j2"
        read -ra times <<<"$(medians "cores $command" "cpu $command" "pyr-collapse -j1 ${inputs[$job]}" |
            awk 'function gain(n, t) { t = s + (1 - s) / n; return 1 / (t > $3 / $2 ? t : $3 / $2) } {
                s = 2 / $1 - 1; s = s < 0 ? 0 : s > 1 ? 1 : s
                printf "%.2f %s %s %.0f%% %.1f %.1f", $1, $2, $3, 100 * s, gain(8), gain(32) }')"
        row $job "${times[@]}"
    done
}

part_sets() {
    local set sets=() job commands times
    for set in scalar sse2 avx2 avx512 neon; do
        [[ $(PYR_SIMD=$set pyr-lap --version) != *$set ]] || sets+=("$set")
    done
    row 'instruction set, s' "${sets[@]}"
    for job in blend lap resize grad sift align tone; do
        commands=()
        for set in "${sets[@]}"; do
            commands+=("PYR_SIMD=$set ${jobs[$job]}")
        done
        read -ra times <<<"$(medians "${commands[@]}")"
        row $job "${times[@]}"
    done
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

# Cards of small hand-held brackets, each of three frames. A scene comes back after 33 others.
part_card() {
    local files number command
    row 'card, files' s MiB
    for files in 102 1020; do
        mkdir -p "card$files"
        for ((number = 0; number < files; number++)); do
            if ((files > 102)); then
                ln -f "card102/$((number % 102)).jpg" "card$files/$number.jpg"
            else
                scene land 640 480 $((number / 3 + 1)) $((number % 3 * 5)) | pyr-lap -n 1 |
                    pyr-edit --gain "0=$((5 + number % 3 * 4))e-1" | pyr-collapse -o "card$files/$number.jpg"
            fi
        done
        command="rm -rf ours && pyr-fuse -O ours card$files"
        row $files "$(medians "$command")" "$(mebibytes "$command")"
    done
}

# The flow of ten times the pixels, and a burst of ten times the frames.
part_motion() {
    local size command i
    row 'growth' s MiB
    for size in 1897x1265 6000x4000; do
        for i in 0 1; do pyr-resize --size $size "clean$i.jpg" -o "sized/$i.ppm"; done
        command='pyr-flow --memory 256M sized/0.ppm sized/1.ppm -o ours.flo'
        row "flow of $size" "$(medians "$command")" "$(mebibytes "$command")"
    done
    for size in 1 10; do
        command="pyr-fuse $(for ((i = 0; i < size; i++)); do printf 'burst?.jpg '; done) -o ours.jpg"
        row "burst of $((8 * size))" "$(medians "$command")" "$(mebibytes "$command")"
    done
}

# giant ROWS: a picture 40000 pixels wide, of one band again and again, which costs nothing to make.
giant() {
    local i
    printf 'P6\n40000 %d\n255\n' "$1"
    for ((i = 0; i < $1; i += 500)); do cat band; done
}
export -f giant

part_tiles() {
    local input layout rows command
    row 'tiles' 'pyr s' 'peer s' times MiB
    for input in light.jpg a.jpg; do # The second keeps any profile, which only we convert.
        race "Deep Zoom of $input" "rm -rf ours_files && pyr-tile $input -o ours.dzi" \
            "rm -rf peer_files && vips dzsave $input peer --suffix '.jpg[Q=85]'" vips
    done
    race 'TIFF, libvips' 'pyr-tile a.ppm -o ours.tif' \
        'vips tiffsave a.ppm peer.tif --tile --pyramid --compression deflate --tile-width 256 --tile-height 256'
    race 'region, libvips' 'pyr-collapse --region 1000x1000+4000+2500 ours.tif -o ours.ppm' \
        'vips crop ours.tif peer.ppm 4000 2500 1000 1000'
    pyr-resize --region 6000x500+0+2000 --size 40000x500 a.ppm | tail -c $((40000 * 500 * 3)) >band
    row '40000 wide, from a pipe' s MiB
    for layout in dzi tif; do
        for rows in 2500 25000; do
            command="rm -rf giant* && giant $rows | pyr-tile -o giant.$layout"
            row "$rows rows to .$layout" "$(medians "$command")" "$(mebibytes "$command")"
        done
    done
    command='pyr-collapse --region 1000x1000+30000+20000 giant.tif -o ours.ppm'
    row 'a region of that' "$(medians "$command")" "$(mebibytes "$command")"
    rm -r giant* band
}

part_scale() {
    bash "$here/mosaic.sh" mosaic
    bash "$here/stitch.sh" .
}

pyr-lap --version | xargs
for part in ${PARTS:-peers jobs threads sets sizes small card motion tiles scale}; do
    echo
    ("part_$part")
done
