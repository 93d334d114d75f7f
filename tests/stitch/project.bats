#!/usr/bin/env bats
# The Hugin project of pyr-stitch --pto.

load ../support/common
load helpers

# bats test_tags=heavy
@test "with --pto, standard output gets the panorama only if it is asked for" {
    need script
    views 0 20
    pyr-stitch v*.ppm -o expected.ppm --quiet
    prints_nothing pyr-stitch --pto a.pto v*.ppm
    script -qec 'pyr-stitch --pto terminal.pto v*.ppm' /dev/null </dev/null
    cmp a.pto terminal.pto
    capture printed 'pyr-stitch --pto - v*.ppm'
    grep -q '^p ' printed
    pyr-stitch --pto a.pto v*.ppm --quiet >redirected.ppm
    cmp expected.ppm redirected.ppm
}

# bats test_tags=heavy
@test "Hugin reads the project in stored pixels, and nona renders it alike" {
    need exiftool nona pano_trafo
    viewpoint barrel=0.05 | pyr-collapse -o a.jpg
    viewpoint barrel=0.05 yaw=20 pitch=5 roll=90 gain=1.2 | pyr-collapse -o b.jpg
    exiftool -q -overwrite_original -n -Orientation=6 b.jpg
    pyr-stitch --crop --pto p.pto a.jpg b.jpg -o ours.ppm
    grep -q '^i w240 h180 .* n"b.jpg"$' p.pto
    field i r p.pto | xargs | all 'abs($1) < 2 && abs($2 - 90) < 2'
    sed -n 's/^c //p' p.pto | tr -d nNxyXY | awk '{ print $1 ? $5 " " $6 " " $3 " " $4 : $3 " " $4 " " $5 " " $6 }' >points
    side_by_side 'cut -d " " -f 1,2 points | pano_trafo p.pto 0 | pano_trafo -r p.pto 1' 'cut -d " " -f 3,4 points' |
        awk '{ sum += sqrt(($1 - $3) ^ 2 + ($2 - $4) ^ 2) } END { print sum / NR, NR }' | all '$1 < 0.4 && $2 >= 20'
    nona -m PNG -o theirs p.pto
    pyr-collapse --quiet theirs.png -o theirs.ppm
    same ours.ppm theirs.ppm 16
}

@test "a project is refused for pictures that Hugin could not read" {
    views 0 20
    cat v0.ppm v20.ppm >both.ppm
    cp v0.ppm 'a"b.ppm'
    fails 1 'not a file of its own' pyr-stitch --pto p.pto both.ppm
    fails 1 'quote' pyr-stitch --pto p.pto 'a"b.ppm' v20.ppm
    [ ! -e p.pto ]
}

@test "a project of WebP photographs gets one warning that Hugin cannot open them" {
    need_built webp
    views 0 20
    pyr-collapse -f webp -O photos v*.ppm
    pyr-stitch --pto p.pto photos 2>said
    [ "$(grep -c 'Hugin cannot open' said)" = 1 ]
}

# objects PATTERN FILE...: the project of these files gets one warning, which matches.
objects() {
    pyr-stitch --pto p.pto "${@:2}" 2>said
    all "/Hugin cannot $1/" <said
    [ "$(wc -l <said)" = 1 ]
}

@test "a project warns of each kind of file that Hugin cannot open, or mix" {
    views 0 20
    pyr-stitch --pto p.pto v0.ppm v20.ppm 2>said
    [ ! -s said ]
    pyr-collapse v20.ppm -o v.pam
    pyr-collapse v20.ppm -o v.pfm
    pyr-collapse -d 16 v20.ppm -o deep.png
    objects 'open PAM or PFM' v0.ppm v.pam
    objects 'open PAM or PFM' v0.ppm v.pfm
    objects 'mix pictures of different depths' v0.ppm deep.png
}

@test "a project warns of tiles, CMYK, and grey beside colour" {
    need_tiff
    need convert
    views 0 20
    convert v20.ppm -define tiff:tile-geometry=64x64 tiled.tif
    convert v20.ppm -colorspace CMYK inks.jpg
    convert v20.ppm -colorspace Gray grey.pgm
    objects 'open tiled TIFF' v0.ppm tiled.tif
    objects 'open CMYK' v0.ppm inks.jpg
    objects 'mix grey and colour' v0.ppm grey.pgm
}

@test "a project of scene light has a linear response, and exposures in its own stops" {
    need_built exr
    viewpoint | pyr-collapse -o a.exr
    viewpoint yaw=20 gain=0.5 | pyr-collapse -o b.exr
    pyr-stitch --pto p.pto a.exr b.exr
    [ "$(grep -c '^i .* Rt1 ' p.pto)" = 2 ]
    # Half of an sRGB sample near 0.4 is about a quarter of its light.
    field i Eev p.pto | xargs | all 'abs($2 - $1 - 2) < 0.15'
}

# nona_agrees OPTION...: nona draws the project of a.ppm, b.ppm and c.ppm as pyr-stitch does.
nona_agrees() {
    pyr-stitch "$@" --crop --pto p.pto ./?.ppm -o ours.pnm
    nona -m PNG -o theirs p.pto
    pyr-collapse --quiet theirs.png -o theirs.pnm
    same ours.pnm theirs.pnm 16
}

# bats test_tags=heavy
@test "Hugin follows a fisheye, and a camera that moves over a flat original" {
    need nona
    viewpoint fisheye=1 focal=130 grain=28 >a.ppm
    viewpoint fisheye=1 focal=130 grain=28 yaw=50 pitch=5 >b.ppm
    viewpoint fisheye=1 focal=130 grain=28 yaw=100 >c.ppm
    nona_agrees --lens fisheye
    field i f p.pto | all '$1 == 3'
    viewpoint wall=1 yaw=4 >a.ppm
    viewpoint wall=1 x=0.5 y=0.1 z=0.1 pitch=5 roll=3 >b.ppm
    viewpoint wall=1 x=0.9 z=-0.1 yaw=-4 >c.ppm
    nona_agrees --flat
}
