#!/usr/bin/env bats
# Each kind of metadata, from each format, through each kind of pipe, to each format, is either kept
# or warned of. exiftool writes the inputs and reads the outputs.

load ../support/common
load ../support/formats
load ../support/metadata

# The kinds: the word in a warning, and an expression that matches exiftool's line for the value.
KINDS='EXIF ^Artist:.Ann$
XMP ^Rights:.Free$
IPTC ^CopyrightNotice:.Mine$
resolution ^(XResolution:.600|PixelsPerUnitX:.23622)$
position ^(XPosition:.0.4|ImageOffset:.240,.60.*)$
comment ^Comment:.Hello$
text ^Disclaimer:.None$'

# holds_kinds EXTENSION: what must be kept there. The rest may be warned of.
holds_kinds() {
    case $1 in
    png) echo EXIF XMP IPTC resolution position comment text ;;
    jpg) echo EXIF XMP IPTC resolution comment ;;
    tif) echo EXIF XMP IPTC resolution position ;;
    webp | avif) echo EXIF XMP resolution ;;
    esac
}

# make_input EXTENSION: in.EXTENSION, with each kind that the format holds.
make_input() {
    local tags=(-EXIF:Artist=Ann -XMP:Rights=Free)
    local dpi=(-EXIF:XResolution=600 -EXIF:YResolution=600 -EXIF:ResolutionUnit=2)
    case $1 in
    png) tags+=(-IPTC:CopyrightNotice=Mine -PixelsPerUnitX=23622 -PixelsPerUnitY=23622 -PixelUnits=1 -Comment=Hello -PNG:Disclaimer=None) ;;
    jpg) tags+=(-IPTC:CopyrightNotice=Mine -JFIF:{X,Y}Resolution=600 -JFIF:ResolutionUnit=1 "${dpi[@]}" -Comment=Hello) ;;
    tif) tags+=(-IPTC:CopyrightNotice=Mine "${dpi[@]}" -XPosition=0.4 -YPosition=0.1) ;;
    *) tags+=("${dpi[@]}") ;;
    esac
    tag "in.$1" "${tags[@]}"
    if [[ $1 == png ]]; then
        bytes 000000f0 0000003c 00 | chunk oFFs | insert in.png 33 >placed.png
        mv placed.png in.png
    fi
}

# check_output FILE FROM TO: the listing has each kind of FROM, or the file's log warns of it once.
check_output() {
    local kind pattern
    awk -v head="======== $1" '/^========/ { on = $0 == head } on' listing >values
    while read -r kind pattern; do
        [[ " $(holds_kinds "$2") " == *" $kind "* ]] || continue
        if grep -qE "$pattern" values; then
            ! grep -q "dropping.*$kind" "$1.log"
        else
            [[ " $(holds_kinds "$3") " != *" $kind "* && $(grep -c "dropping.*$kind" "$1.log") == 1 ]]
        fi || { echo "$1: $kind" && cat values "$1.log" && return 1; }
    done <<<"$KINDS"
}

# travels EXTENSION: from that format to all that this build writes.
travels() {
    local to pipe file outputs=()
    need exiftool
    need_built "$1"
    plain "in.$1"
    make_input "$1"
    for pipe in collapse lap; do
        silently "pyr-$pipe" "in.$1" >"$pipe.stream"
    done
    for to in png jpg tif webp avif exr pfm; do
        built_with $to || continue
        for pipe in collapse lap; do
            outputs+=("$pipe.$to")
            pyr-collapse -o "$pipe.$to" < <(cat "$pipe.stream") 2>"$pipe.$to.log"
        done
    done
    # exiftool does not look for metadata in an EXR's attributes, so it is given a PNG of the file.
    for file in "${outputs[@]}"; do
        [[ $file == *.exr ]] || continue
        pyr-collapse "$file" -o seen.png
        mv seen.png "$file"
    done
    exiftool -m -a -n -S "${outputs[@]}" >listing
    for file in "${outputs[@]}"; do
        check_output "$file" "$1" "${file#*.}"
    done
}

@test "metadata from PNG is kept or warned of" {
    travels png
}

@test "metadata from JPEG is kept or warned of" {
    travels jpg
}

@test "metadata from TIFF is kept or warned of" {
    travels tif
}

@test "metadata from WebP is kept or warned of" {
    travels webp
}

@test "metadata from AVIF is kept or warned of" {
    travels avif
}

@test "a stored stream with every field still gives them all" {
    need exiftool
    silently pyr-collapse "$ROOT/tests/streams/v1/fields.pyr" -o out.png
    shows out.png 'Ann Free Mine 23622 240, 60 (pixels) Hello None' -Artist -Rights -CopyrightNotice \
        -PixelsPerUnitX -ImageOffset -Comment -Disclaimer
}
