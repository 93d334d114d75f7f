#!/usr/bin/env bats
# WebP, HEIC and AVIF, against the programs of their libraries.

load ../support/common
load ../support/formats

# ramps CHANNELS MAXVAL: a picture with an odd size, and no symmetry.
ramps() {
    picture 75 67 "$1" "$2" "$2 * (c == 0 ? x / 80 : c == 1 ? y / 70 : 0.9 - (x + y) / 200)"
}

@test "WebP is read as dwebp reads it, from a path and from a pipe" {
    need_built webp
    need cwebp dwebp
    ramps 4 255 | pyr-collapse -o in.png
    for mode in -lossless -q\ 60; do
        # shellcheck disable=SC2086
        cwebp -quiet $mode in.png -o in.webp
        dwebp -quiet in.webp -pam -o expected.pam
        silently pyr-collapse in.webp -o out.pam
        same expected.pam out.pam
        dd if=in.webp status=none | pyr-collapse -f pam | cmp - out.pam
    done
}

@test "WebP and AVIF are lossless at quality 100" {
    need_built webp
    need_built avif
    for channels in 3 4; do
        noise 37 21 $channels 255 >in.pam
        for format in webp avif; do
            pyr-collapse in.pam -q 100 -f $format | pyr-collapse -o out.pam
            same in.pam out.pam
        done
    done
}

@test "AVIF is turned and mirrored once, with its alpha, at every depth" {
    need_built avif
    need avifenc pamflip
    ramps 4 255 >in.pam
    pyr-collapse in.pam -o in.png
    while read -r depth turn mirror transforms; do
        avifenc -s 10 --min 0 --max 0 -d "$depth" --irot "$turn" --imir "$mirror" in.png in.avif >log
        pamflip -xform="$transforms" in.pam >expected.pam
        pyr-collapse in.avif -d 8 -o out.pam
        same expected.pam out.pam 3
    done <<'END'
8 0 0 topbottom
10 0 1 leftright
12 1 0 transpose
10 1 1 transpose,topbottom,leftright
END
}

@test "HEIC of an odd size is read as heif-convert reads it" {
    need_built heic
    need heif-enc heif-convert
    ramps 4 255 | pyr-collapse -o in.png
    heif-enc in.png -o in.heic
    heif-convert in.heic expected.png
    pyr-collapse expected.png -o expected.pam
    pyr-collapse <in.heic -o out.pam
    same expected.pam out.pam
}

@test "deep and grey AVIF is written as avifdec reads it, whatever the threads" {
    need_built avif
    need avifdec
    for channels in 1 2 3 4; do
        ramps $channels 65535 >in.pam
        pyr-collapse in.pam -j1 -o out.avif
        pyr-collapse in.pam -j3 -f avif | cmp - out.avif
        pyr-collapse out.avif -o out.pam
        holds "$(pic diff in.pam out.pam) < 0.03"
    done
    avifdec out.avif seen.png
    pyr-collapse seen.png -o seen.pam
    same in.pam seen.pam 8
}

@test "WebP and AVIF that are cut short, or too large, are refused" {
    need_built webp
    need_built avif
    for file in in.webp in.avif; do
        noise 40 30 3 255 | pyr-collapse -o $file
        refused_when_cut $file 100 $(($(wc -c <$file) - 9))
        fails 1 40x30 pyr-collapse $file --max-pixels 1000 -o out.png
    done
}

@test "grey AVIF of a narrow range spans black to white" {
    need_built avif
    need avifenc
    for channels in 1 2; do
        picture 64 64 $channels 255 'c ? 255 - y : x * 255 / 63' >in.pam
        pyr-collapse in.pam -o in.png
        for depth in 8 10; do
            avifenc -s 10 --min 0 --max 0 -y 400 -r limited -d $depth in.png in.avif >log
            pyr-collapse in.avif -d 8 -o out.pam
            same in.pam out.pam 1
        done
    done
}

# encode_avif OPTION...: in.png as in.avif, with no quantisation.
encode_avif() {
    avifenc -j 1 -s 10 --min 0 --max 0 "$@" in.png in.avif >log
}

@test "AVIF in YCgCo, narrow RGB or narrow grey has its colours, in a grid too" {
    need_built avif
    need avifenc
    local channels options grid
    while read -r channels options; do
        picture 128 64 "$channels" 255 'c == 0 ? 2 * x : c == 1 ? 4 * y : 255 - x - y' >in.pam
        pyr-collapse in.pam -o in.png
        for grid in '' '-g 2x1'; do
            # shellcheck disable=SC2086
            encode_avif $options $grid
            silently pyr-collapse in.avif -d 8 -o out.pam
            same in.pam out.pam 1
        done
    done <<'END'
3 -d 10 --cicp 1/13/8
3 -r limited --cicp 1/13/0
4 -d 12 -r limited --cicp 1/13/0
1 -y 400 -r limited
END
}

# codes_without_box FILE: the primaries and curve that pyr finds once the "colr" box is renamed.
codes_without_box() {
    sed 's/colrnclx/freenclx/g' "$1" | pyr-collapse -o out.png &&
        tail -c +$(($(offset_of out.png cICP) + 5)) out.png | head -c 2 | hex
}

@test "the colour codes in an AV1 bitstream count if no box has any" {
    need_built avif
    need avifenc
    picture 128 64 3 255 'x + y' | pyr-collapse -o in.png
    encode_avif -d 10 --cicp 9/16/9
    [ "$(codes_without_box in.avif)" = 0910 ]
    encode_avif -d 12 -y 420 --cicp 12/18/1 -g 2x1
    [ "$(codes_without_box in.avif)" = 0c12 ]
    encode_avif --cicp 9/18/9 in.png # a sequence has the full header
    [ "$(codes_without_box in.avif)" = 0912 ]
}

@test "so do those in an HEVC bitstream" {
    need_built heic
    need heif-enc
    picture 64 64 3 255 'x + y' | pyr-collapse -o in.png
    heif-enc -p x265:colorprim=9 -p x265:transfer=16 in.png -o in.heic
    [ "$(codes_without_box in.heic)" = 0910 ]
}

@test "AVIF is refused if its colour codes are unknown, or libheif would misread them" {
    need_built avif
    need avifenc
    ramps 3 255 | pyr-collapse -o in.png
    encode_avif --cicp 3/13/6
    refused in.avif primaries
    sed 's/colrnclx/freenclx/' in.avif >bare.avif
    refused bare.avif primaries
    encode_avif --cicp 9/16/9
    overwrite in.avif $(($(offset_of in.avif nclx) + 8)) 000e
    refused in.avif 'colour matrix, number 14'
}

@test "a gain map of ISO 21496-1 and a phone's video are dropped from HEIF with a warning" {
    need_built avif
    exif 1 >tags
    make_png 2 8 16 16 exif=tags | pyr-collapse -o in.avif
    { cat in.avif && printf '\0\0\0\15mpvdvideo'; } >motion.avif
    warns attachments pyr-collapse motion.avif -o out.png
    overwrite in.avif "$(offset_of in.avif Exif)" "$(printf tmap | hex)"
    warns attachments pyr-collapse in.avif -o out.png
}

# bats test_tags=plain
@test "AVIF under a resource limit succeeds, or names the limit" {
    need_built avif
    flat 2000 1500 100 >in.pam
    pyr-collapse in.pam -o in.avif
    for limit in 60000 90000 120000; do
        for job in 'in.avif -o out.pam' 'in.pam -o out.avif'; do
            run bash -c "ulimit -v $limit && exec pyr-collapse $job"
            [[ $status == 0 || ($status == 1 && $output == *'ulimit -v'*) ]]
        done
    done
}

@test "a library that cannot be loaded is named with the reason, and is not said to be missing" {
    need_built webp
    flat 8 8 100 >in.pam
    pyr-collapse in.pam -o in.webp
    mkdir broken
    touch broken/libwebp{,mux,demux}.so.{2,3,7}
    LD_LIBRARY_PATH=$PWD/broken fails 1 'cannot load libwebp[^;]*too short' \
        pyr-collapse in.webp -o out.png
    LD_LIBRARY_PATH=$PWD/broken pyr-collapse in.pam -o out.png
}

@test "a lossless WebP or AVIF stays lossless in its own format, unless a quality is given" {
    need_built webp
    need_built avif
    noise 37 21 3 255 >in.pam
    for format in webp avif; do
        pyr-collapse in.pam -q 100 -o in.$format
        pyr-collapse in.$format -o in.$format
        pyr-collapse in.$format -o out.pam
        same in.pam out.pam
        same_output 'pyr-resize --fit 20 in.$format -f $format' 'pyr-resize --fit 20 in.pam -q 100 -f $format'
        same_output 'pyr-collapse in.$format -q 50 -f $format' 'pyr-collapse in.pam -q 50 -f $format'
        same_output 'pyr-collapse in.$format -f jpeg' 'pyr-collapse in.pam -q 92 -f jpeg'
    done
    noise 37 21 1 255 >grey.pam
    pyr-collapse grey.pam -q 100 -f avif | pyr-collapse -f avif | pyr-collapse -o out.pam
    same grey.pam out.pam
    pyr-collapse grey.pam -q 90 -o lossy.avif
    same_output 'pyr-collapse lossy.avif -f avif' 'pyr-collapse lossy.avif | pyr-collapse -f avif'
}

@test "by default WebP and AVIF are about as faithful as JPEG, and smaller" {
    need_built webp
    need_built avif
    need_corpus
    pyr-collapse --strip "$PYR_CORPUS/photos/kodim05.png" -o in.ppm
    for format in jpg webp avif; do
        pyr-collapse in.ppm -o out.$format
        pyr-collapse out.$format -o $format.ppm
    done
    for format in webp avif; do
        holds "abs($(pic psnr in.ppm $format.ppm) - $(pic psnr in.ppm jpg.ppm)) < 2"
        holds "$(wc -c <out.$format) < $(wc -c <out.jpg)"
    done
}
