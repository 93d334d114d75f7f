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

@test "what libheif finds wrong while it decodes is passed on" {
    need_built avif
    need avifenc
    ramps 3 255 | pyr-collapse -o in.png
    avifenc --speed 10 --cicp 3/13/6 in.png reserved.avif >/dev/null
    warns 'libheif says' pyr-collapse reserved.avif -o out.png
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

@test "a library that cannot be loaded is named, with its package and the reason" {
    need_built webp
    flat 8 8 100 >in.pam
    pyr-collapse in.pam -o in.webp
    mkdir broken
    touch broken/libwebp{,mux,demux}.so.{2,3,7}
    LD_LIBRARY_PATH=$PWD/broken fails 1 'cannot load libwebp.*install libwebp.*too short' \
        pyr-collapse in.webp -o out.png
    LD_LIBRARY_PATH=$PWD/broken pyr-collapse in.pam -o out.png
}
