#!/bin/bash
# run.sh FOLDER SECONDS [NAME...]: makes seeds, and runs FOLDER/fuzzers on them in turn.
# Each corpus grows in FOLDER/corpus. An input that fails is left in FOLDER; once it is
# mended, keep it in found/, where every run starts from it.
set -euo pipefail
folder=$(realpath "$1") seconds=$2
shift 2
[ $# -gt 0 ] || set -- stream netpbm pfm exif options keypoints deflate

seeds_stream() {
    local n=0 options
    for options in '' '--progressive' '--pad -a 0.6' '--factor 0.6 -b wrap' '-s stack -n 2' \
        '-s half-octave --linear --progressive'; do
        n=$((n + 1))
        # shellcheck disable=SC2086
        scene noise 4 3 $n $((n % 4 + 1)) 255 | pyr-lap $options >"lap$n"
    done
    scene land 5 4 | pyr-gauss --progressive >gauss.pnm
    scene land 5 4 | pyr-gauss | pyr-grad -m angle >angle.pnm
}

seeds_netpbm() {
    printf 'P1\n# a comment\n3 2\n101\n010\n' >p1
    printf 'P2\r\n2 1\r\n15\r\n3 15\r\n' >p2
    printf 'P3 1 1 1000 1 2 3' >p3
    printf 'P4\n9 1\n\x55\x80' >p4
    printf 'P5\n# pyr-icc AAECAw==\n# pyr-exif SUkqAAgAAAA=\n# pyr-chunks AAAAAXNSR0IA\n2 1\n255\nab' >p5
    scene land 3 2 >p6
    scene noise 3 2 1 4 65535 >p7
    scene land 2 2 | pyr-collapse -d float >float.pam
}

seeds_pfm() {
    scene land 3 2 | pyr-collapse -f pfm >colour
    printf 'Pf\n2 1\n1.0\n\x7f\xc0\0\0\xff\x80\0\0' >not-finite
}

seeds_exif() {
    printf 'II*\0\x08\0\0\0\x02\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\x69\x87\x04\0\x01\0\0\0\x26\0\0\0\0\0\0\0' >little
    printf '\x01\0\x27\x88\x03\0\x01\0\0\0\x64\0\0\0\0\0\0\0' >>little
    printf 'MM\0*\0\0\0\x08\0\x02\x01\x0f\0\x02\0\0\0\x06\0\0\0\x26\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0maker\0' >big
}

seeds_options() {
    local n=0 text
    for text in 1.5e-3 1/30 25% max auto 256MiB 2G 30x20+1+2 x5 -4,7 x:33.5 0-3=1.8 a-%02d.PNG; do
        n=$((n + 1))
        printf %s "$text" >$n
    done
}

seeds_keypoints() {
    local format
    for format in tsv lowe colmap; do
        scene land 120 90 | pyr-sift --max-features 5 -f $format >"$format.txt"
    done
}

seeds_deflate() {
    scene land 30 20 >land.pnm
    scene disc 60 60 >disc.pnm
}

for name; do
    fuzzer=$folder/fuzzers/$name
    [ -x "$fuzzer" ] || fuzzer=$folder/fuzzers/image
    mkdir -p "$folder/corpus/$name"
    find "$(dirname "$0")/found" -name "$name-*" -exec cp {} "$folder/corpus/$name" ';'
    (cd "$folder/corpus/$name" && "seeds_$name")
    if ! "$fuzzer" -seed=1 -max_total_time="$seconds" -timeout=20 -artifact_prefix="$folder/$name-" \
        "$folder/corpus/$name" >"$folder/$name.log" 2>&1; then
        tail -n 40 "$folder/$name.log"
        exit 1
    fi
    echo "$name: $(tail -n 1 "$folder/$name.log")"
done
