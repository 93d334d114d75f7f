#!/usr/bin/env bats
# How formats are recognised, and what travels with the pixels.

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
    for file in in.gif in.bmp in.jxl; do
        convert in.ppm "$file" 2>/dev/null && [ "$file" != in.jxl ] ||
            vips copy in.ppm "$file" 2>/dev/null || continue
        run -1 pyr-collapse "$file"
        command=${output#*\`}
        command=${command%\`}
        bash -c "${command/FILE/$file}" | pyr-collapse -f pnm >out.pnm
        [ "$(pic sizes out.pnm)" = 64x64 ]
    done
    [ -s out.pnm ]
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
    local photo=$PYR_CORPUS/photos/pixel6pro_01.jpg tags=(-b -ICC_Profile -Model -ExposureTime)
    exiftool "${tags[@]}" "$photo" >want
    grep -q 'Pixel 6 Pro' want
    pyr-resize --factor 0.05 --filter lanczos "$photo" | pyr-lap >small.pyr
    pyr-collapse small.pyr -o out.jpg
    pyr-collapse small.pyr -o out.png
    exiftool "${tags[@]}" out.jpg | cmp - want
    exiftool "${tags[@]}" out.png | cmp - want
}

@test "a placed picture's profile does not take over its background" {
    profile 'RGB ' 500 >icc
    make_png 2 8 4 4 icc=icc >logo.png
    make_png 2 8 20 20 >bare.png
    make_png 2 8 20 20 colour >srgb.png
    for ground in bare srgb; do
        warns 'profile differs' pyr-blend --at 5,5 logo.png $ground.png -o out.png
        run -1 grep -q iCCP out.png
    done
    grep -q sRGB out.png
}

@test "levels in any order give EXIF the picture's size; TIFF gets no tag that is for JPEG alone" {
    need_corpus
    need exiftool identify
    pyr-resize --size 40x30 --filter lanczos "$PYR_CORPUS/photos/pixel6pro_01.jpg" | pyr-lap -n 3 -o b-%d.png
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

@test "an orientation whose value overlaps its directory is ignored, and the EXIF kept" {
    local found=$ROOT/tests/fuzz/found/exif-overlap
    { echo P5; base64 "$found" | sed 's/^/# pyr-exif /'; printf '2 1\n255\nab'; } >in.pgm
    pyr-collapse in.pgm -o out.pgm
    [ "$(samples out.pgm)" = "97 98" ]
    carried exif <out.pgm | cmp - "$found"
}
