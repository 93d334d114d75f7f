#!/usr/bin/env bats
# Colour management. Expected values come from the formulas, and from the programs of lcms2.

load ../support/common
load ../support/formats
load ../support/colour

stripes() {
    picture 8 8 "${1:-3}" "${2:-255}" "x % 2 * ${2:-255}"
}

# mean_in_light FILE SAMPLES: shrinks it to a pixel in linear light, with about that result.
mean_in_light() {
    silently pyr-resize --linear --size 1x1 --filter lanczos --border wrap "$1" -o mean.pam
    near mean.pam "$2" 1
}

colours() {
    picture 24 16 3 "${1:-255}" "(x * (c + 1) * 37 + y * (3 - c) * 53) % 256 * ${1:-255} / 255"
}

@test "--linear undoes the curve of gAMA and cICP, from a PNG, with no need of lcms2" {
    while read -r type data mean; do
        png_chunk "$type" "$data" >a.chunks
        stripes | tagged a.chunks | pyr-collapse -o in.png
        mean_in_light in.png "$mean $mean $mean"
    done <<END
gAMA 000186a0 127.5
gAMA 0000d904 173.5
gAMA 0000b18f 187.5
cICP 01080001 127.5
cICP 0c0d0001 187.5
cICP 01010001 179.9
cICP 09100001 236.3
cICP 09120001 222.3
END
}

@test "--linear undoes the curve of a profile, grey or of tables too, and of EXIF's Adobe RGB" {
    need_built lcms
    rgb_profile srgb 1.8 >a.icc
    stripes | tagged a.icc >in.pam
    mean_in_light in.pam '173.5 173.5 173.5'
    icc mntr GRAY "kTRC=$(curve 1)" >a.icc
    stripes 1 | tagged a.icc >in.pam
    mean_in_light in.pam 127.5
    table_profile >a.icc
    stripes | tagged a.icc >in.pam
    mean_in_light in.pam '127.5 127.5 127.5'
    adobe_exif >a.exif
    stripes 3 65535 | tagged a.exif >in.pam
    mean_in_light in.pam '47818 47818 47818'
}

@test "a profile with the sRGB curve gives the samples and the fields of no profile" {
    need_built lcms
    rgb_profile adobe srgb >a.icc
    colours | pyr-lap --linear >plain.pyr
    colours | tagged a.icc | silently pyr-lap --linear -o tagged.pyr
    same_output 'pic dump plain.pyr 1' 'pic dump tagged.pyr 1'
    same_output 'grep -a version= plain.pyr' 'grep -a version= tagged.pyr'
}

@test "a stream in the light of its own curve says so, and collapses exactly" {
    png_chunk gAMA 00009c40 >power.chunks
    png_chunk cICP 09120001 >hlg.chunks
    while read -r tags maxval; do
        noise 40 30 3 "$maxval" | tagged "$tags" >in.pam
        for tool in pyr-lap pyr-gauss; do
            $tool --linear in.pam >linear.pyr
            grep -aq 'version=3 .* linear=1 own-curve=' linear.pyr
            silently pyr-collapse linear.pyr -o out.pam
            same in.pam out.pam
        done
    done <<END
power.chunks 255
power.chunks 65535
hlg.chunks 255
END
    grep -av '^# pyr-chunks' linear.pyr >bare.pyr
    refused bare.pyr 'curve of its colour profile'
}

@test "a linear stream of version 1 means the sRGB curve, whatever its tags" {
    png_chunk gAMA 000186a0 >a.chunks
    colours >in.pam
    pyr-lap --linear in.pam | tagged a.chunks | pyr-collapse -o out.pam
    same in.pam out.pam
}

@test "version 2: a pyramid in the light of its own curve, and one of 32-bit integers" {
    picture 11 7 3 255 '7 * x + 5 * y + 40 * c' >ramp.pam
    pyr-collapse "$ROOT/tests/streams/v2/laplacian-own-curve.pyr" -o out.pam
    same ramp.pam out.pam
    need_tiff
    pyr-collapse "$ROOT/tests/streams/v2/laplacian-int32.pyr" -o out.tif
    [[ $(hex <out.tif) == *18fcffffe8030000* ]]
}

@test "--srgb converts as tificc does, and leaves no profile" {
    need_built lcms
    need_tiff
    need tificc
    rgb_profile adobe 2.2 >matrix.icc
    table_profile >tables.icc
    for tags in matrix.icc tables.icc; do
        colours 65535 | tagged $tags | pyr-collapse -o in.tif
        tificc -c0 -w16 in.tif want.tif >/dev/null
        pyr-collapse want.tif -o want.pam
        silently pyr-collapse --srgb in.tif -o out.pam
        same out.pam want.pam 1
        run -1 grep -aq pyr-icc out.pam
        pyr-lap --linear --srgb in.tif | pyr-collapse -o out.pam
        same out.pam want.pam 1
    done
}

@test "--srgb leaves sRGB alone, and puts PQ's reference white at white" {
    colours >in.pam
    same_output 'pyr-collapse in.pam' 'pyr-collapse --srgb in.pam'
    png_chunk cICP 09100001 >a.chunks
    picture 2 1 3 65535 '65535 * (x ? 0.58069 : 0.50808)' | tagged a.chunks | silently pyr-collapse --srgb -d 8 -o out.pam
    near out.pam '186.3 186.3 186.3 255 255 255' 1 # 100 and 203 cd/m2
    picture 1 1 3 65535 40000 | tagged a.chunks | warns highlights pyr-collapse --srgb -o out.pam
}

@test "inputs are converted to the first one's colour space" {
    need_built lcms
    rgb_profile adobe 2.19921875 >a.icc
    picture 32 32 3 255 'c == 0 ? 255 : 0' >srgb.pam
    picture 32 32 3 255 'c == 0 ? 219 : 0' | tagged a.icc >adobe.pam # the same red
    picture 32 32 3 255 'c == 0 ? 200 : 100' >dull-srgb.pam
    picture 32 32 3 255 'c == 0 ? 177 : 100' | tagged a.icc >dull-adobe.pam
    for kind in '' dull-; do
        for order in 'srgb adobe' 'adobe srgb'; do
            read -r first second <<<"$order"
            first=$kind$first.pam second=$kind$second.pam
            for command in "pyr-blend --split x $first $second" "pyr-blend --linear --split x $first $second" \
                "pyr-blend --split x <(pyr-lap $first) <(pyr-lap $second) | pyr-collapse" \
                "pyr-lap $first | pyr-edit --replace 0=$second | pyr-collapse" "pyr-fuse $first $second"; do
                silently capture out.pam "$command"
                same out.pam "$first" 3
                carried icc <out.pam >kept.icc
                carried icc <"$first" | cmp kept.icc -
            done
        done
    done
}

@test "equivalent profiles need no conversion" {
    need_built lcms
    rgb_profile srgb srgb >a.icc
    colours 65535 >a.pam
    noise 24 16 3 65535 >b.pam
    tagged a.icc <b.pam >tagged.pam
    pyr-blend --split x a.pam b.pam -o want.pam
    silently pyr-blend --split x a.pam tagged.pam -o out.pam
    same out.pam want.pam
}

@test "a colour space that EXIF or PNG's chunks state survives in a file that lacks them" {
    need_built lcms
    need_tiff
    need tificc
    adobe_exif >a.exif
    png_chunk gAMA 000186a0 >linear.chunks
    png_chunk cICP 0c0d0001 >p3.chunks
    while read -r tags expected; do
        picture 1 1 3 255 'c ? 100 : 177' | tagged "$tags" >in.pam
        for format in jpeg png tiff pam; do
            pyr-collapse in.pam --strip -q 100 -f $format | silently pyr-collapse -o out.tif
            tificc out.tif srgb.tif >/dev/null
            pyr-collapse srgb.tif -o srgb.pam
            near srgb.pam "$expected" 2
        done
    done <<END
a.exif 200 100 100
linear.chunks 217 168 168
p3.chunks 189 95 98
END
}

@test "the profile that is made for EXIF's Adobe RGB bears that name" {
    need_built lcms
    need exiftool
    adobe_exif >a.exif
    colours | tagged a.exif | pyr-collapse --strip -o out.jpg
    exiftool -s3 -ProfileDescription out.jpg | grep -q 'Adobe RGB'
}

@test "after --srgb, EXIF no longer says Adobe RGB; without it, a JPEG needs no profile" {
    adobe_exif >a.exif
    colours | tagged a.exif >in.pam
    silently pyr-collapse in.pam -o out.jpg
    run -1 grep -aq ICC_PROFILE out.jpg
    grep -aq R03 out.jpg
    pyr-collapse --srgb in.pam -o out.jpg
    grep -aq R98 out.jpg
}

@test "a format that cannot state a colour space gets the picture as --srgb writes it" {
    need_built lcms
    need_built webp
    need_tiff
    png_chunk cICP 09100001 >pq.chunks
    png_chunk cICP 09120001 >hlg.chunks
    png_chunk cICP 0c0d0001 >p3.chunks
    icc mntr GRAY "kTRC=$(curve 1)" >grey.icc
    while read -r tags channels tool format; do
        noise 24 16 "$channels" 255 | tagged "$tags" >in.pam
        same_output "$tool --quiet in.pam -f $format" "$tool --quiet in.pam --srgb -f $format"
    done <<END
pq.chunks 3 pyr-collapse jpeg
hlg.chunks 3 pyr-collapse webp
pq.chunks 3 pyr-lap tiff
p3.chunks 3 pyr-collapse pfm
grey.icc 1 pyr-collapse pfm
grey.icc 1 pyr-collapse webp
END
    colours | tagged pq.chunks | silently pyr-collapse -o out.png
    grep -q cICP out.png
}

@test "cICP overrules a profile in every format, and gives way to one if it is unknown" {
    need_built lcms
    need_built avif
    need_tiff
    rgb_profile adobe 2.2 >a.icc
    png_chunk cICP 01080001 >linear.chunks
    for format in png tiff jpeg avif; do
        picture 8 8 3 255 55 | tagged a.icc | tagged linear.chunks | pyr-collapse -q 100 -f $format |
            silently pyr-resize --srgb --size 1x1 -o out.pam
        near out.pam '128 128 128' 1
    done
    png_chunk cICP 63630001 >unknown.chunks
    rgb_profile srgb 1 >linear.icc
    picture 1 1 3 255 55 | tagged unknown.chunks >in.pam
    tagged linear.icc <in.pam | silently pyr-collapse --srgb -o out.pam
    near out.pam '128 128 128' 1
    silently pyr-collapse in.pam -o out.png
    fails 1 'codes 99/99/0/1 are not supported; write PNG' pyr-collapse in.pam -o out.jpg
}

@test "a scanner's profile, which nothing can be converted to, is not the common space" {
    need_built lcms
    table_profile >a.icc
    picture 16 16 3 255 55 | tagged a.icc >scan.pam # linear, so 128 in sRGB
    picture 16 16 3 255 128 >plain.pam
    for command in 'pyr-blend --split x scan.pam plain.pam' 'pyr-blend --split x plain.pam scan.pam' \
        'pyr-blend --at 2,2 plain.pam scan.pam' 'pyr-fuse scan.pam plain.pam'; do
        silently capture out.pam "$command"
        same plain.pam out.pam 1
    done
    pyr-blend --split x scan.pam scan.pam | carried icc | cmp - a.icc
    fails 1 'for input only' pyr-edit --replace 0=plain.pam scan.pam
}

@test "a grey picture that gains colour keeps its tones" {
    need_built lcms
    icc mntr GRAY "kTRC=$(curve 1)" >a.icc
    picture 4 4 1 255 55 | tagged a.icc >in.pam
    picture 4 4 3 255 128 >paint.pam
    silently pyr-edit --replace 0=paint.pam in.pam -o out.pam
    same paint.pam out.pam 1
}

@test "a damaged profile is copied, but what would have to apply it is refused" {
    profile 'RGB ' 500 >a.icc
    colours | tee plain.pam | tagged a.icc >in.pam
    silently pyr-resize --factor 0.5 in.pam -o out.jpg
    silently pyr-blend --split x in.pam in.pam -o out.jpg
    fails 1 'in.pam: its colours cannot be converted' pyr-blend --split x plain.pam in.pam
    fails 1 'in.pam: its colours cannot be converted' pyr-lap --linear in.pam
}

@test "CMYK becomes sRGB by its profile, as in the programs of lcms2" {
    need_built lcms
    need_tiff
    need vips tificc
    colours | pyr-collapse -o in.png
    vips icc_transform in.png inks.tif cmyk --input-profile srgb
    vips copy inks.tif 'inks.jpg[Q=100]'
    vips copy inks.jpg decoded.tif
    for pair in 'inks.tif inks.tif' 'inks.jpg decoded.tif'; do
        tificc "${pair#* }" want.tif >/dev/null
        pyr-collapse want.tif -o want.pam
        silently pyr-collapse "${pair% *}" -o out.pam
        same out.pam want.pam 2
    done
}

@test "L*a*b* of every encoding becomes sRGB" {
    need_tiff
    while read -r photometric samples bits data expected; do
        tiny 2 1 "$photometric" "$samples" "$bits" "$data" 34377=0 >in.tif # a tag of Photoshop's
        [ "$bits" != 32 ] || tiny 2 1 8 3 32 "$data" 339=3 34377=0 >in.tif
        silently pyr-collapse in.tif -d 8 -o out.pam
        near out.pam "$expected" 1
    done <<END
8 3 8 ff00009928e2 255 255 255 194 118 198
9 3 8 ff808099a862 255 255 255 194 118 198
8 3 16 ffff0000000099992800e200 255 255 255 194 118 198
9 3 16 ff00800080009900a8006200 255 255 255 194 118 198
8 3 32 42c8000000000000000000004270000042200000c1f00000 255 255 255 194 118 198
8 1 8 ff99 255 145
END
}

@test "L*a*b* from libvips and ImageMagick comes back as it went in" {
    need_tiff
    need vips convert
    picture 24 16 3 255 '60 + (x * (c + 1) * 37 + y * 53) % 196' | tee in.pam | pyr-collapse -o in.png
    vips colourspace in.png vips.tif labs
    convert in.png -colorspace Lab -depth 16 magick.tif
    pyr-collapse vips.tif -d 8 -o out.pam
    same out.pam in.pam
    pyr-collapse magick.tif -d 8 -o out.pam
    same out.pam in.pam 2 # its unit of a* and b* is 257, where TIFF's is 256
}

@test "lcms2 is loaded only when a profile must be read" {
    need_built lcms
    rgb_profile adobe 2.2 >a.icc
    colours | tagged a.icc >in.pam
    LD_DEBUG=libs pyr-blend --split x in.pam in.pam -o out.jpg 2>plain.log
    LD_DEBUG=libs pyr-collapse --srgb in.pam -o out.jpg 2>converted.log
    run -1 grep -q liblcms plain.log
    grep -q liblcms converted.log
}

@test "without lcms2 a profile is still copied, and what needs it names the package" {
    mkdir broken
    : >broken/liblcms2.so.2
    rgb_profile adobe 1.8 >a.icc
    colours >plain.pam
    tagged a.icc <plain.pam >in.pam
    export LD_LIBRARY_PATH=$PWD/broken
    silently pyr-blend --split x in.pam in.pam -o out.pam
    carried icc <out.pam | cmp - a.icc
    fails 1 liblcms2 pyr-blend --split x in.pam plain.pam
    fails 1 liblcms2 pyr-lap --linear in.pam
    fails 1 liblcms2 pyr-collapse --srgb in.pam
    png_chunk cICP 0c0d0001 >p3.chunks
    tagged p3.chunks <plain.pam >in.pam
    same_output 'pyr-collapse in.pam -f jpeg' 'pyr-collapse --srgb in.pam -f jpeg'
}
