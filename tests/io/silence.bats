#!/usr/bin/env bats
# Inputs that would give a surprising result get a warning, and their harmless neighbours none.

load ../support/common
load ../support/formats

@test "a black weight or tone mask is warned of, but a faint weight is not" {
    noise 40 30 3 255 >a.pam
    picture 40 30 1 255 0 >black.pam
    picture 40 30 1 255 'x < 20' >faint.pam
    warns 'black.pam: the weight is black' pyr-blend -w faint.pam -w black.pam a.pam a.pam -o out.pam
    silently pyr-blend -w faint.pam -w faint.pam a.pam a.pam -o out.pam
    warns 'black.pam: the mask is black' pyr-tone --mask black.pam a.pam -o out.pam
}

@test "an EXIF orientation that HEIF overrules turns nothing, and swaps no resolution" {
    need_built avif
    need exiftool
    noise 40 30 3 255 | pyr-collapse -o in.avif
    exiftool -q -n -EXIF:Orientation=6 -EXIF:XResolution=300 -EXIF:YResolution=150 in.avif
    silently pyr-collapse in.avif -o out.jpg
    [ "$(exiftool -n -p '$ImageSize $Orientation $XResolution' out.jpg)" = '40 30 1 300' ]
}

@test "a HEIF header that understates the size is refused, and crops nothing" {
    need_built avif
    noise 200 30 3 255 | pyr-collapse -o in.avif
    overwrite in.avif $(($(offset_of in.avif ispe) + 8)) 00000064
    refused in.avif 'damaged HEIF'
}

@test "the further slices of a TIFF volume are warned of" {
    need_tiff
    tiny 2 1 1 1 8 '10 20 30 40' 32997=2 >in.tif
    warns 'only its first slice' reads_as in.tif '16 32'
}

@test "a HEIF file's depth or gain map is dropped with a warning, and its alpha kept with none" {
    need_built avif
    noise 40 30 4 255 | pyr-collapse -o in.avif
    silently pyr-collapse in.avif -o out.png
    sed -i 's/auxiliary:alpha/auxiliary:depth/; s/auxid:1/auxid:2/' in.avif
    warns attachments pyr-collapse in.avif -o out.png
}

@test "pyr-collapse takes the first of 16-bit frames with a warning, and not as a pyramid's level" {
    noise 64 64 3 65535 >a.pam
    pyr-align a.pam a.pam >frames.pam
    warns 'only the first one' pyr-collapse frames.pam -o out.png
    pyr-collapse out.png -o out.pam
    same a.pam out.pam
}

@test "a blend or edit in which an input cannot show gets a warning, and a mask of 0 and 1 an error" {
    scene land 64 48 1 >a.ppm
    scene land 64 48 2 >b.ppm
    picture 64 48 1 255 0 >black.pam
    picture 64 48 1 255 255 >white.pam
    picture 64 48 1 255 'x < 30' >ones.pam
    picture 64 48 1 65535 'x < 30 ? 255 : 0' >deep.pam
    picture 20 20 2 255 'c ? 255 * (x > 7 && x < 12) : 99' >thin.pam
    for place in 64,0 0,48 -64,0 0,-48; do
        fails 0 'warning: a.ppm: .*wholly outside B' pyr-blend --at $place a.ppm b.ppm
    done
    fails 0 'warning: black.pam: the mask is black' pyr-blend a.ppm b.ppm black.pam
    fails 0 'warning: black.pam: the mask is black' pyr-blend --at 5,5 a.ppm b.ppm black.pam
    fails 0 'warning: .*the mask is black' pyr-blend a.ppm b.ppm <(pyr-gauss black.pam)
    fails 0 'warning: black.pam: the mask is black' pyr-edit --gain 0=2 --mask black.pam a.ppm
    fails 0 'warning: white.pam: .*only A' pyr-blend a.ppm b.ppm white.pam
    fails 1 ': ones.pam: .*0 and 1' pyr-blend a.ppm b.ppm ones.pam
    fails 1 ': deep.pam: .*0 and 1' pyr-blend --feather 4 a.ppm b.ppm deep.pam
    fails 1 ': ones.pam: .*0 and 1' pyr-tone --mask ones.pam a.ppm
    picture 64 48 1 255 3 >dim.pam
    silently pyr-blend a.ppm b.ppm dim.pam -o out.ppm
    fails 0 'warning: thin.pam: .*narrower than the feather' pyr-blend --at 9,9 --feather 8 thin.pam b.ppm
    fails 0 'warning: thin.pam: its alpha is 0' pyr-blend --at -14,9 thin.pam b.ppm
    picture 64 48 1 255 '255 * (x == 63 && y == 47)' >dot.pam
    silently pyr-blend --feather 30 a.ppm b.ppm dot.pam -o out.ppm
    run -0 pyr-blend a.ppm b.ppm dot.pam -o out.ppm
    [ -z "$output" ]
    run -0 pyr-blend --at 9,9 --feather 2 thin.pam b.ppm -o out.ppm
    [ -z "$output" ]
}
