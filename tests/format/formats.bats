#!/usr/bin/env bats
# How formats are recognised.

load ../support/common
load ../support/formats

@test "content decides the format, not the name" {
    make_png 2 8 5 4 expected=want.ppm >photo.jpg
    decoded photo.jpg | cmp - want.ppm
    decoded <photo.jpg | cmp - want.ppm
}

@test "an output's extension decides its format, in any letter case" {
    local pair
    flat 2 2 1 >in.ppm
    for pair in PNM:5036 pbm:5036 pgm:5036 Ppm:5036 pam:5037 PYR:5037 PNG:8950 pfm:5046 \
        JPG:ffd8 jpeg:ffd8 jpe:ffd8 jfif:ffd8; do
        pyr-collapse in.ppm -o "out.${pair%:*}"
        [ "$(head -c 2 "out.${pair%:*}" | hex)" = "${pair#*:}" ]
    done
}

@test "empty input and text are refused" {
    local text
    : >empty
    refused empty 'is empty'
    for text in 'BMW service notes, third of May' 'P1 fix the build' 'P5x' 'P7 332' 'PF 2 of 3'; do
        echo "$text" >notes
        refused notes 'not a PNG, JPEG'
    done
}

make_foreign_files() {
    printf 'GIF89a\1\0\1\0' >GIF
    printf 'BM\072\0\0\0\0\0\0\0\066\0\0\0\050\0\0\0' >BMP
    printf '\377\012\372\177' >'JPEG XL'
}

@test "other image formats are refused by name" {
    local name
    make_foreign_files
    for name in GIF BMP 'JPEG XL'; do
        refused "$name" "$name is not supported; pipe it in"
    done
}

@test "the pipe that each refusal offers does convert the file" {
    need convert vips
    local file command
    flat 64 64 200 >in.ppm
    convert in.ppm in.gif
    convert in.ppm in.bmp
    vips copy in.ppm in.jxl
    for file in in.gif in.bmp in.jxl; do
        run -1 pyr-collapse "$file"
        command=${output#*\`}
        command=${command%\`}
        bash -c "${command/FILE/$file}" | pyr-collapse -f pnm >out.pnm
        [ "$(pic sizes out.pnm)" = 64x64 ]
    done
}

@test "a batch skips text that starts like an image, and names images that it cannot read" {
    mkdir in
    flat 2 2 1 >in/good.ppm
    echo 'BMW service notes, third of May' >in/car
    echo 'P1 fix the build' >in/todo
    silently pyr-collapse -O out in
    [ "$(ls out)" = good.ppm ]
    printf 'GIF89a\1\0\1\0' >in/a.gif
    run -1 pyr-collapse -O again in
    [[ $output == *'a.gif: GIF is not supported'* ]]
}
