# Makes pictures that state a colour space. Load common and formats first.

# fixed NUMBER...: as hexadecimal s15Fixed16.
fixed() {
    awk 'BEGIN { for (i = 1; i < ARGC; i++) printf "%08x", ARGV[i] * 65536 + 0.5 }' "$@"
}

# icc CLASS SPACE TAG=HEX...: an ICC profile of version 2 with those tags.
icc() {
    local tag table='' data='' at=$((132 + 12 * ($# - 2))) value
    for tag in "${@:3}"; do
        value=${tag#*=}
        value=${value// /}
        table+=$(printf %s "${tag%%=*}" | hex)$(printf %08x%08x $((at + ${#data} / 2)) $((${#value} / 2)))
        data+=$value
    done
    bytes "$(printf %08x $((at + ${#data} / 2)))" 00000000 02100000
    printf '%s%sXYZ ' "$1" "$2"
    head -c 12 /dev/zero
    printf acsp
    head -c 28 /dev/zero
    bytes 0000f6d6 00010000 0000d32d
    head -c 48 /dev/zero
    bytes "$(printf %08x $(($# - 2)))" "$table" "$data"
}

# curve GAMMA|srgb: a curve tag.
curve() {
    if [ "$1" = srgb ]; then
        echo "70617261 00000000 00030000 $(fixed 2.4 0.947867 0.052133 0.077399 0.04045)"
    else
        echo "70617261 00000000 00000000 $(fixed "$1")"
    fi
}

# rgb_profile srgb|adobe GAMMA|srgb: a profile with those primaries, under D50, and that curve.
rgb_profile() {
    local xyz='58595a20 00000000' trc
    local m=(0.43607 0.22249 0.01392 0.38515 0.71687 0.09708 0.14307 0.06061 0.71410)
    [ "$1" = srgb ] || m=(0.60974 0.31111 0.01947 0.20528 0.62567 0.06087 0.14919 0.06322 0.74457)
    trc=$(curve "$2")
    icc mntr 'RGB ' "rXYZ=$xyz $(fixed "${m[@]:0:3}")" "gXYZ=$xyz $(fixed "${m[@]:3:3}")" \
        "bXYZ=$xyz $(fixed "${m[@]:6:3}")" "rTRC=$trc" "gTRC=$trc" "bTRC=$trc"
}

# table_profile: a scanner's profile of look-up tables, for linear light with sRGB's red and blue swapped.
table_profile() {
    local ramps='0000ffff 0000ffff 0000ffff' grid
    grid=$(awk 'BEGIN { split("0.43607 0.22249 0.01392 0.38515 0.71687 0.09708 0.14307 0.06061 0.71410", m)
        for (i = 0; i < 8; i++) for (k = 1; k <= 3; k++)
            printf "%04x", 32768 * (i % 2 * m[k] + int(i / 2) % 2 * m[3 + k] + int(i / 4) * m[6 + k]) + 0.5 }')
    icc scnr 'RGB ' "A2B0=6d667432 00000000 03030200 $(fixed 1 0 0 0 1 0 0 0 1) 00020002 $ramps $grid $ramps"
}

# tagged FIELD: adds a Netpbm comment with the bytes of the file FIELD to the picture on standard input.
tagged() {
    local magic
    read -r magic
    echo "$magic"
    base64 -w 60 "$1" | sed "s/^/# pyr-${1##*.} /"
    cat
}

# png_chunk TYPE HEX: a colour chunk as the field "chunks" holds it.
png_chunk() {
    local data=${2// /}
    bytes "$(printf %08x $((${#data} / 2)))" "$(printf %s "$1" | hex)" "$data"
}

# adobe_exif: EXIF that says Adobe RGB in the way that cameras do.
adobe_exif() {
    bytes 4d4d002a 00000008 0001 8769 0004 00000001 0000001a 00000000 \
        0002 a001 0003 00000001 ffff0000 a005 0004 00000001 00000038 00000000 \
        0001 0001 0002 00000004 52303300 00000000
}

# near FILE 'SAMPLES' STEPS: a Netpbm file has about those samples.
near() {
    local have
    have=$(samples "$1") && echo "$have $2" | all "NF == 2 * $(wc -w <<<"$2")" || return
    side_by_side "xargs -n 1 <<<'$have'" "xargs -n 1 <<<'$2'" | all "abs(\$1 - \$2) <= $3"
}

# floats WIDTH HEIGHT CHANNELS FORMULA: as `picture`, but floats that state no light. 1e39 is infinity.
floats() {
    local types=(none GRAYSCALE GRAYSCALE_ALPHA RGB RGB_ALPHA)
    printf 'P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL 65535\nTUPLTYPE PYR_FLOAT32_%s\nENDHDR\n' \
        "$1" "$2" $((2 * $3)) "${types[$3]}"
    awk "BEGIN { for (y = 0; y < $2; y++) for (x = 0; x < $1; x++) for (c = 0; c < $3; c++)
        printf \"%.9g\n\", ($4) }" | pic raster float
}
