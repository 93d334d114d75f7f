#!/usr/bin/env bats
# Writing compressed TIFF.

load ../support/common
load ../support/formats

@test "each compression keeps every sample, at each depth and channel count, as libtiff reads it" {
    need_tiff
    need tiffinfo
    local -A names=([lzw]=LZW [deflate]=AdobeDeflate [packbits]=PackBits)
    for channels in 1 2 3 4; do
        noise 301 330 $channels 65535 >in.pam
        for depth in 8 16 float; do
            pyr-collapse in.pam -d $depth -o plain.tif
            for compression in "${!names[@]}"; do
                silently pyr-collapse in.pam -d $depth --compression "$compression" -o out.tif
                silently tiffinfo -D out.tif >info
                grep "Compression Scheme: ${names[$compression]}" info
                same_output 'pyr-collapse plain.tif -f tiff' 'pyr-collapse out.tif -f tiff'
            done
        done
    done
}

@test "compressed pages are the same bytes in a file and a pipe, on any number of threads" {
    need_tiff
    noise 500 400 3 255 | pyr-lap >in.pyr
    for compression in LZW Deflate packbits; do
        pyr-edit in.pyr --gain 0=1 --compression $compression -j1 -o file.tif
        pyr-edit in.pyr --gain 0=1 --compression $compression -j3 -f tiff | cmp - file.tif
        same_output 'pyr-collapse in.pyr' 'pyr-collapse file.tif'
    done
}

@test "a picture one pixel wide can be compressed" {
    need_tiff
    noise 1 5000 1 255 >in.pam
    for compression in lzw deflate packbits; do
        pyr-collapse in.pam --compression $compression -f tiff | pyr-collapse -o out.pam
        same in.pam out.pam
    done
}

@test "the predictor makes a ramp small" {
    need_tiff
    picture 500 40 1 65535 '100 * x + 7 * y' >in.pam
    for compression in lzw deflate; do
        pyr-collapse in.pam --compression $compression -o out.tif
        holds "$(wc -c <out.tif) < 40000 / 10"
    done
}

@test "a number for --compression is a quality, and a word is for TIFF alone" {
    noise 40 30 3 255 >in.pam
    same_output 'pyr-collapse in.pam -f jpeg -q 40' 'pyr-collapse in.pam -f jpeg --compression=40'
    warns 'is for TIFF' pyr-collapse in.pam --compression lzw -o out.png
    fails 2 'takes none.lzw.deflate.packbits' pyr-collapse in.pam --compression zip -o out.tif
}

@test "JPEG in a TIFF has the pixels of a JPEG file, as libtiff reads it" {
    need_tiff
    need tiffinfo
    for channels in 1 3; do
        noise 700 300 $channels 255 | decoded >in.pnm
        silently pyr-collapse in.pnm --compression jpeg -o out.tif
        silently tiffinfo -D out.tif >info
        grep 'Compression Scheme: JPEG' info
        same_output 'make_jpeg quality=92 full <in.pnm | make_plain | pic dump -' 'pyr-collapse out.tif | pic dump -'
        pyr-collapse in.pnm --compression jpeg -f tiff -j3 | cmp - out.tif
    done
    scene land 700 300 >in.ppm
    pyr-collapse in.ppm --compression jpeg -q 80 -f tiff | pyr-collapse -o out.ppm
    holds "$(pic psnr in.ppm out.ppm) > 30"
}

@test "JPEG in a TIFF has 8 bits and no alpha, and holds no bands" {
    need_tiff
    noise 40 30 4 65535 >in.pam
    warns 'no alpha' pyr-collapse in.pam --compression jpeg -o out.tif
    [ "$(pyr-collapse out.tif | pic depth -)" = 3x255 ]
    fails 2 'JPEG in TIFF takes a --depth of 8' pyr-collapse in.pam --compression jpeg -d 16 -o out.tif
    fails 2 'levels of a Gaussian pyramid only' pyr-lap in.pam --compression jpeg -o out.tif
    noise 40 30 3 65535 | pyr-collapse -o deep.tif
    fails 1 'is not replaced.*fewer bits' pyr-collapse deep.tif --compression jpeg -o deep.tif
    flat 65501 1 1 | fails 1 'cannot write JPEG.*65500' pyr-collapse --compression jpeg -o out.tif
}
