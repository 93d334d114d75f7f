#!/usr/bin/env bats
# EXIF's orientation is applied once, and then reset.

load ../support/common
load ../support/formats

@test "all eight orientations are applied, in both byte orders, and reset" {
    # The stored picture is 3x2. Each entry is where an upright pixel (x, y) is stored.
    local stored=(none 'x + 3 * y' '2 - x + 3 * y' '2 - x + 3 * (1 - y)' 'x + 3 * (1 - y)'
        'y + 3 * x' 'y + 3 * (1 - x)' '2 - y + 3 * (1 - x)' '2 - y + 3 * x')
    local n order
    for n in 1 2 3 4 5 6 7 8; do
        picture $((n < 5 ? 3 : 2)) $((n < 5 ? 2 : 3)) 1 255 "${stored[n]}" >want.pam
        for order in II MM; do
            printf 'P2\n# pyr-exif %s\n3 2 255 0 1 2 3 4 5\n' "$(exif $n $order | base64)" >in.pgm
            pyr-collapse in.pgm -o out.pam
            same out.pam want.pam
            carried exif <out.pam | cmp - <(exif 1 $order)
        done
    done
}

@test "a JPEG or PNG with orientation 6 comes out upright, from a file and from a pipe" {
    local file
    exif 6 >six
    picture 32 16 1 255 '(x < 16) * 255' | pyr-collapse | make_jpeg exif=six >in.jpg
    picture 16 32 1 255 '(y < 16) * 255' >want.pam
    pyr-collapse in.jpg -o out.pam
    same out.pam want.pam 1
    make_png 0 8 32 16 exif=six >in.png
    for file in in.jpg in.png; do
        pyr-collapse "$file" -o "named-$file"
        pyr-collapse <(cat "$file") -o "piped-$file"
        cmp "named-$file" "piped-$file"
        [ "$(make_plain <"piped-$file" | sed -n 2p)" = '16 32' ]
        make_plain exif <"piped-$file" | cmp - <(exif 1)
    done
}

@test "the public orientation samples match ImageMagick's" {
    need_corpus
    need convert
    local n
    for n in 1 2 3 4 5 6 7 8; do
        convert "$PYR_CORPUS/orientation/Landscape_$n.jpg" -auto-orient -strip want.ppm
        decoded "$PYR_CORPUS/orientation/Landscape_$n.jpg" | cmp - want.ppm
    done
}

@test "damaged EXIF turns nothing, and travels as it is" {
    local damage
    for damage in '0 00' '4 ffffffff' '4 31' '24 ff' '26 ffffffff' '30 09'; do
        exif 6 >tags
        overwrite tags "${damage% *}" "${damage#* }"
        printf 'P2\n# pyr-exif %s\n2 1 255 1 2\n' "$(base64 <tags)" | pyr-collapse >out.pnm
        [ "$(pic sizes out.pnm)" = 2x1 ]
        carried exif <out.pnm | cmp - tags
    done
}

@test "an orientation whose value overlaps its directory is ignored, and the EXIF kept" {
    local found=$ROOT/tests/fuzz/found/exif-overlap
    { echo P5; base64 "$found" | sed 's/^/# pyr-exif /'; printf '2 1\n255\nab'; } >in.pgm
    pyr-collapse in.pgm -o out.pgm
    [ "$(samples out.pgm)" = "97 98" ]
    carried exif <out.pgm | cmp - "$found"
}
