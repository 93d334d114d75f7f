#!/usr/bin/env bats
# NaN, infinities and a map's value for no data.

load ../support/common
load ../support/formats

NAN=7fc00000 THOUSAND=447a0000

# heights: 1000, but NaN in the 12 columns on the left.
heights() {
    pfm_of_bits 32 16 "x < 12 ? \"$NAN\" : \"$THOUSAND\""
}

# columns FILE: "x sample" for each pixel of a grey PFM. Unlike pic, it takes NaN.
columns() {
    tail -n +4 "$1" | od -An -v -w4 -tf4 |
        awk -v width="$(sed -n '2s/ .*//p' "$1")" '{ print (NR - 1) % width, $1 }'
}

# map BITS FORMAT NO_DATA MISSING PRESENT: a TIFF of 16x4 whose 6 left columns are MISSING.
map() {
    local text size=$((8 * $1))
    text=$(printf '%s\0' "$3" | hex)$(printf %064d 0)
    bytes 4d4d002a "$(printf %08x $((40 + size)))" "${text:0:64}"
    bytes "$(awk "BEGIN { for (i = 0; i < 64; i++) printf \"%s\", i % 16 < 6 ? \"$4\" : \"$5\" }")"
    bytes "$(directory 0 256=16 257=4 "258=$1" 262=1 273=40 "279=$size" "339=$2" 42113=2:32:8)"
}

@test "a copy keeps NaN and infinities in every float format, and through a pipe" {
    { printf 'Pf 4 1 1\n'; bytes $NAN 7f800000 ff800000 40000000; } >in.pfm
    for format in pfm pam tiff exr; do
        built_with $format || continue
        silently pyr-collapse in.pfm -f $format -o copy
        pyr-collapse <copy | silently pyr-collapse -o out.pfm
        [ "$(tail -c 16 out.pfm | hex)" = 0000c07f0000807f000080ff00000040 ]
    done
}

@test "integers get NaN as 0, with a warning, and infinity as white" {
    pfm_of_bits 24 1 "x < 22 ? \"$NAN\" : x < 23 ? \"7f800000\" : \"ff800000\"" >in.pfm
    warns 'NaN is written as 0' pyr-collapse in.pfm -d 8 -o out.pam
    pic dump out.pam | all '$3 == 255 * ($1 == 22)'
}

@test "resizing leaves NaN where it was, and mixes none into the numbers" {
    heights >in.pfm
    for filter in lanczos gauss none; do
        for factor in 0.25 0.5 2; do
            silently pyr-resize --filter $filter --factor $factor in.pfm -o out.pfm
            columns out.pfm | all "\$1 < 12 * $factor ? \$2 ~ /na/ : \$2 ~ /^[0-9]/ && abs(\$2 - 1000) < 0.01"
        done
    done
}

@test "in display light a stray infinity is white, and does not ring" {
    pfm_of_bits 32 32 'x == 9 && y == 9 ? "7f800000" : "3f000000"' >in.pfm
    for tool in 'pyr-resize --factor 0.5' 'pyr-resize --light display --factor 2' 'pyr-edit --gain 0=1.2'; do
        $tool in.pfm -f pfm | pic dump - | all '$3 > 0.4 && $3 < 1.2'
    done
}

@test "other tools fill a stray NaN with a warning, and refuse an area of it" {
    pfm_of_bits 32 16 "x == 9 && y == 5 ? \"$NAN\" : \"$THOUSAND\"" >stray.pfm
    warns 'stray NaN' pyr-gauss -n 2 stray.pfm -o level-%d.pfm
    pic dump level-1.pfm | all 'abs($3 - 1000) < 0.01'
    heights >area.pfm
    for tool in pyr-gauss pyr-lap pyr-grad pyr-tone 'pyr-blend --split x stray.pfm --quiet'; do
        # shellcheck disable=SC2086
        fails 1 'area.pfm: has areas of NaN' $tool area.pfm
    done
}

@test "pyr-info measures the samples that are present" {
    heights >in.pfm
    pyr-info in.pfm | grep -v '^#' | all '$6 == 1000 && $7 == 1000 && $8 == 1000'
}

@test "a map's value for no data is kept by a copy, and mixed into nothing" {
    need_tiff
    while read -r bits format no_data missing present half; do
        map "$bits" "$format" "$no_data" "$missing" "$present" >in.tif
        for command in 'pyr-resize --factor 0.5 in.tif' 'pyr-collapse in.tif | pyr-resize --factor 0.5' \
            'pyr-gauss -n 2 in.tif | pyr-collapse --level 1'; do
            capture out.tif "$command -f tiff"
            [[ $(hex <out.tif) == *$half* ]]
            grep -qaF -- "$no_data" <(tail -c 300 out.tif) || [ ${#no_data} -lt 4 ]
        done
    done <<END
8 1 255 ff 64 ffffff6464646464
16 2 -9999 d8f1 03e8 f1d8f1d8f1d8e803e803e803e803e803
32 2 -2147483647 80000001 00000400 0100008001000080010000800004000000040000
32 3 -9999 c61c3c00 44800000 003c1cc6003c1cc6003c1cc60000804400008044
32 3 nan $NAN 44800000 0000c07f0000c07f0000c07f0000804400008044
END
}

@test "no data is NaN in a float format that cannot name it, and transparent in PNG" {
    need_tiff
    map 32 3 -9999 c61c3c00 $THOUSAND >in.tif
    pyr-collapse in.tif -o out.pfm
    columns out.pfm | all '$1 < 6 ? $2 ~ /na/ : $2 == "1000"'
    map 8 1 255 ff 64 >in.tif
    pyr-collapse in.tif -f png | decoded | pic dump - | all '$1 < 6 ? $4 == 0 : $3 == 100 && $4 == 255'
}
