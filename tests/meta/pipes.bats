#!/usr/bin/env bats
# Which profile and EXIF a result gets from its inputs, through pipes and between formats.

load ../support/common
load ../support/formats
load ../support/colour

@test "profile and EXIF pass through three piped stages, between any two formats" {
    local from to
    profile 'RGB ' 150000 >icc
    exif 1 >tags
    flat 20 20 100 | make_jpeg icc=icc exif=tags >in.jpg
    make_png 2 8 20 20 icc=icc exif=tags >in.png
    for from in jpg png; do
        for to in jpg png; do
            pyr-gauss <"in.$from" | pyr-lap | silently pyr-collapse -o "out.$to"
            make_plain icc <"out.$to" | cmp - icc
            make_plain exif <"out.$to" | cmp - tags
        done
    done
}

@test "a phone's Display P3 profile and EXIF survive, as exiftool reads them" {
    need_corpus
    need exiftool
    local photo=$PYR_CORPUS/photos/pixel6pro_04.jpg tags=(-b -ICC_Profile -Model -ExposureTime)
    exiftool "${tags[@]}" "$photo" >want
    grep -q 'Pixel 6 Pro' want
    pyr-resize --factor 0.05 --filter lanczos "$photo" | pyr-lap >small.pyr
    pyr-collapse small.pyr -o out.jpg
    pyr-collapse small.pyr -o out.png
    exiftool "${tags[@]}" out.jpg | cmp - want
    exiftool "${tags[@]}" out.png | cmp - want
}

@test "a placed picture's profile does not take over its background" {
    need_built lcms
    rgb_profile adobe 2.2 >icc
    make_png 2 8 4 4 icc=icc >logo.png
    make_png 2 8 20 20 >bare.png
    make_png 2 8 20 20 colour >srgb.png
    for ground in bare srgb; do
        silently pyr-blend --at 5,5 logo.png $ground.png -o out.png
        run -1 grep -q iCCP out.png
    done
    grep -q sRGB out.png
}

@test "levels in any order give EXIF the picture's size; TIFF gets no tag that is for JPEG alone" {
    need_corpus
    need exiftool identify
    pyr-resize --size 40x30 --filter lanczos "$PYR_CORPUS/photos/pixel6pro_04.jpg" | pyr-lap -n 3 -o b-%d.png
    pyr-collapse b-{2,1,0}.png -o out.jpg
    [ "$(exiftool -s3 -ExifImageWidth out.jpg)" = 40 ]
    need_tiff
    pyr-collapse out.jpg -o out.tif
    identify -regard-warnings out.tif
    [ "$(exiftool -s3 -Model -ExifImageWidth -ComponentsConfiguration out.tif)" = 'Pixel 6 Pro' ]
}

@test "--strip drops EXIF and keeps the profile" {
    local out
    profile 'RGB ' 500 >icc
    exif 6 >tags
    flat 8 4 100 | make_jpeg icc=icc exif=tags >in.jpg
    for out in out.jpg out.png; do
        pyr-lap in.jpg | pyr-collapse --strip -o $out
        make_plain icc <$out | cmp - icc
        run -1 grep -q Acme $out
        [ "$(make_plain <$out | sed -n 2p)" = '4 8' ]
    done
}
