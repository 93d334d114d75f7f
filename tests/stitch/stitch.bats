#!/usr/bin/env bats
# pyr-stitch on photographs from one spot.
# `viewpoint` (../scenes/viewpoint.c) photographs a made world with a known camera.

load ../support/common
load helpers

# bats test_tags=heavy
@test "more pictures than a panorama can hold are refused by their number" {
    awk 'BEGIN { for (i = 0; i < 65536; i++) print "P2 1 1 255", i % 256 }' >many.pgm
    fails 1 'over 65535 frames' pyr-stitch many.pgm
    seq 65536 >absent
    fails 1 'over 65535 frames' pyr-stitch @absent -o out.pgm
}

@test "the order, the names, the threads and the instruction set change nothing" {
    views 0 20 40
    cp v0.ppm z.ppm
    same_output 'pyr-stitch v0.ppm v20.ppm v40.ppm | cksum' \
        'PYR_SIMD=scalar pyr-stitch -j1 v40.ppm z.ppm v20.ppm | cksum'
}

# bats test_tags=heavy
@test "the earliest photograph gives the panorama its metadata and colour space, in any order" {
    need exiftool
    viewpoint | pyr-collapse -o a.png
    viewpoint yaw=20 | pyr-collapse -o b.png
    exiftool -q -overwrite_original -Artist=A -PNG:Gamma=1.8 a.png
    exiftool -q -overwrite_original -Artist=B -PNG:Gamma=2.4 b.png
    same_output 'pyr-stitch a.png b.png -f png | cksum' 'pyr-stitch b.png a.png -f png | cksum'
    for dates in '2020 2021 A' '2021 2020 B'; do
        read -r a b earliest <<<"$dates"
        exiftool -q -overwrite_original -EXIF:Artist=A -EXIF:DateTimeOriginal="$a:01:01 12:00:00" a.png
        exiftool -q -overwrite_original -EXIF:Artist=B -EXIF:DateTimeOriginal="$b:01:01 12:00:00" b.png
        pyr-stitch a.png b.png -o "$earliest.png"
        [ "$(exiftool -s3 -EXIF:Artist "$earliest.png")" = "$earliest" ]
    done
}

@test "exposures are matched with a camera's shoulder, and without one" {
    for shoulder in 0 0.95; do
        viewpoint shoulder=$shoulder gain=1 >a.ppm
        viewpoint shoulder=$shoulder gain=2 yaw=20 >b.ppm
        pyr-stitch --pto p.pto a.ppm b.ppm
        # Hugin counts stops of light, which are 2.2 times those of the samples.
        field i Eev p.pto | xargs | all 'abs($1 - $2 - 2.2) < 0.03'
    done
}

@test "EXIF tells a small change of zoom, and a wrong focal length does no harm" {
    need exiftool
    viewpoint | pyr-collapse -o a.jpg
    viewpoint yaw=20 focal=266 | pyr-collapse -o b.jpg
    exiftool -q -overwrite_original -FocalLength=26 -FocalLengthIn35mmFormat=150 a.jpg
    exiftool -q -overwrite_original -FocalLength=26.6 -FocalLengthIn35mmFormat=153 b.jpg
    pyr-stitch --pto p.pto a.jpg b.jpg
    field i v p.pto | xargs | all 'abs($1 - 49.6) < 2 && abs($1 - $2 - 1) < 0.3'
}

@test "a stray and a copy are named, and do not change the panorama" {
    views 0 20
    viewpoint seed=1 >stray.ppm
    cp v0.ppm copy.ppm
    same_output 'pyr-stitch v0.ppm v20.ppm | cksum' 'pyr-stitch stray.ppm v0.ppm copy.ppm v20.ppm 2>said | cksum'
    grep -q 'warning: stray.ppm: left out: it overlaps no other' said
    grep -q 'warning: copy.ppm: left out: it is the same picture as v0.ppm' said
}

@test "a picture of clear sky is left out, with no advice that is meant for pyr-sift" {
    views 0 20
    picture 240 180 3 255 '150 + y / 8' >sky.pam
    pyr-stitch v0.ppm v20.ppm sky.pam -o out.png 2>said
    all '/sky.pam: left out/' <said
}

# bats test_tags=heavy
@test "a stray in another colour space does not change how exposures are matched" {
    need exiftool
    viewpoint gain=1 >a.ppm
    viewpoint gain=2 yaw=20 >b.ppm
    viewpoint yaw=180 | pyr-collapse -o stray.png
    exiftool -q -overwrite_original -PNG:Gamma=1 stray.png
    pyr-stitch a.ppm b.ppm --pto alone.pto
    pyr-stitch stray.png a.ppm b.ppm --pto mixed.pto
    side_by_side 'field i Eev alone.pto' 'field i Eev mixed.pto' | all 'NF == 2 && abs($1 - $2) < 0.03'
}

@test "a stamp that all the pictures bear does not join them" {
    viewpoint seed=5 width=110 height=44 >stamp.ppm
    for yaw in 0 36 120; do
        viewpoint yaw=$yaw | pyr-blend --at 125,130 --feather 1 stamp.ppm - -o v$yaw.ppm
    done
    pyr-stitch --pto p.pto v0.ppm v36.ppm v120.ppm 2>said
    grep -q 'v120.ppm: left out' said
    field i y p.pto | xargs | all 'abs($2 - $1 - 36) < 3'
}

@test "two photographs that share only a poster are refused" {
    viewpoint seed=5 width=90 height=70 >poster.ppm
    viewpoint seed=1 | pyr-blend --at 140,40 --feather 1 poster.ppm - -o a.ppm
    viewpoint seed=2 | pyr-blend --at 70,60 --feather 1 poster.ppm - -o b.ppm
    fails 1 'no two of the 2 pictures overlap' pyr-stitch a.ppm b.ppm -o out.png
}

# bats test_tags=heavy
@test "-O makes each panorama under the name of its first, and a damaged file fails alone" {
    mkdir card
    local number=0 view
    for view in '' seed=1 yaw=20 seed=2 'seed=1 yaw=25' seed=3 'seed=3 gain=0.6'; do
        # shellcheck disable=SC2086
        viewpoint $view | pyr-collapse -o card/$number.jpg
        number=$((number + 1))
    done
    pyr-stitch -O out card 2>said
    [ "$(echo out/*)" = 'out/0.jpg out/1.jpg' ]
    all '/card.[356].jpg: left out: it is part of no panorama/' <said
    pyr-stitch card/1.jpg card/4.jpg -o alone.jpg
    cmp alone.jpg out/1.jpg
    head -c 3000 card/3.jpg >card/7.jpg
    fails 1 '7.jpg' pyr-stitch --quiet -O again card
    diff -r out again
    fails 1 'nothing to make' pyr-stitch --quiet -O none card/[356].jpg
}

@test "--no-equalize leaves exposures alone, and --rigid leaves parallax" {
    viewpoint floor=1 >a.ppm
    viewpoint floor=1 yaw=20 x=0.12 gain=1.3 >b.ppm
    pyr-stitch --no-equalize --pto p.pto a.ppm b.ppm
    field i Eev p.pto | all '$1 == 0'
    for option in --rigid --no-equalize; do
        pyr-stitch "$option" --report "report$option" a.ppm b.ppm -o out.png
    done
    sed 's/.*"residual": \([0-9.]*\).*/\1/' report--rigid report--no-equalize | xargs | all '$1 > 1.5 * $2'
}

@test "--fill-gaps makes a whole sphere, and says so in its tags" {
    need exiftool
    views 0 20
    pyr-stitch --fill-gaps --projection equirectangular --factor 1/4 v*.ppm -o sphere.jpg 2>said
    [ ! -s said ]
    exiftool -s3 -ImageWidth -ImageHeight -FullPanoWidthPixels -FullPanoHeightPixels sphere.jpg | xargs |
        all '$1 == 2 * $2 && $3 == $1 && $4 == $2'
    fails 2 'not both' pyr-stitch --fill-gaps --crop v*.ppm -o out.png
}

@test "--turn may carry a panorama across the back of the sphere" {
    views 0 20
    pyr-stitch --turn 180,0,0 --pto p.pto v*.ppm -o turned.png
    field i y p.pto | xargs | all 'abs($1 - 170) < 1 && abs($2 + 170) < 1'
    size turned.png | all 'abs($1 - 2 * 3.1416 * 260) < 40'
    fails 1 'the turn takes' pyr-stitch --turn 80,0,0 --projection rectilinear v*.ppm -o out.png
    fails 2 'YAW,PITCH,ROLL' pyr-stitch --turn 10,5 v*.ppm -o out.png
}

@test "what makes no panorama gets an error, and no file" {
    views 0 90
    picture 1 1 1 255 9 >dot.pam
    picture 300 2 3 255 200 >blank.pam
    fails 1 'v0.ppm: is only one picture' pyr-stitch v0.ppm -o out.png
    fails 1 'is the same picture as v0.ppm' pyr-stitch v0.ppm v0.ppm -o out.png
    fails 1 'no two of the 4 pictures overlap' pyr-stitch v0.ppm v90.ppm dot.pam blank.pam -o out.png
    fails 2 'not both' pyr-stitch --crop --no-crop v0.ppm v90.ppm -o out.png
    fails 2 'no --projection' pyr-stitch --flat --projection cylindrical v0.ppm v90.ppm -o out.png
    [ ! -e out.png ]
}

# bats test_tags=heavy
@test "auto goes by the field of view, and a projection that is too narrow is refused" {
    views 0 30 60 90 120
    for pitch in 22 44 66; do viewpoint pitch=$pitch >up$pitch.ppm; done
    pyr-stitch --pto narrow.pto v0.ppm v30.ppm
    pyr-stitch --pto wide.pto v*.ppm
    pyr-stitch --pto tall.pto ./*.ppm
    pyr-stitch --pto steep.pto up44.ppm up66.ppm
    [ "$(for shape in narrow wide tall steep; do field p f $shape.pto; done | xargs)" = '0 1 2 0' ]
    field p v wide.pto | all 'abs($1 - 169.6) < 2'
    fails 1 'spans 1[67]. by .* rectilinear .* cylindrical' pyr-stitch --projection rectilinear v*.ppm -o out.png
    fails 1 'reaches 8. degrees .* equirectangular' pyr-stitch --projection cylindrical ./*.ppm -o out.png
    fails 1 'the panorama' pyr-stitch --factor 10 --max-pixels 1M v*.ppm -o out.png
}

# bats test_tags=heavy
@test "a JPEG is cropped to what is covered, and other formats keep the outline" {
    views 0 20
    pyr-stitch --projection cylindrical v*.ppm -o whole.png
    pyr-stitch --projection cylindrical v*.ppm -o cropped.jpg 2>said
    pyr-stitch --projection cylindrical v*.ppm --no-crop --quiet -o whole.jpg
    [ ! -s said ]
    # 260 (49.6 + 20) pi / 180 across. A view's corner is 260 x 90 / hypot(260, 120) from the middle.
    size whole.png | all 'abs($1 - 316) < 4 && abs($2 - 180) < 4'
    size cropped.jpg | all 'abs($1 - 316) < 6 && abs($2 - 163) < 4'
    same_output 'size whole.png' 'size whole.jpg'
    pyr-stitch --projection cylindrical v*.ppm >redirected.jpg
    cmp cropped.jpg redirected.jpg
}

@test "a name for --layers that cannot hold them is refused before the work" {
    fails 2 'put %d in the name' pyr-stitch --layers l.png absent.ppm
}

@test "--layers are compressed as asked" {
    need_tiff
    need tiffinfo
    views 0 20
    pyr-stitch --layers l-%d.tif --compression lzw v*.ppm
    tiffinfo l-1.tif | grep -q LZW
}

@test "--crop leaves nothing transparent" {
    viewpoint >a.ppm
    viewpoint yaw=20 pitch=9 roll=7 >b.ppm
    viewpoint yaw=40 pitch=-3 roll=-5 >c.ppm
    pyr-stitch --crop --layers l-%d.png ./?.ppm
    pyr-mosaic l-?.png -o joined.pam
    pic dump joined.pam | all '$6 > 0'
}

# bats test_tags=heavy
@test "the layers of a full turn join to the panorama, which is as wide as the turn" {
    views 0 36 72 108 144 180 216 252 288 324
    pyr-stitch --crop --layers l-%d.png v*.ppm -o direct.ppm
    size direct.ppm | all 'abs($1 - 2 * 3.1416 * 260) < 10'
    pyr-mosaic -w l-?.png | pyr-collapse --quiet -o joined.ppm
    same direct.ppm joined.ppm 16
}

@test "an equirectangular panorama has GPano tags that place it on the sphere" {
    need exiftool
    views 0 20
    pyr-stitch --projection equirectangular v*.ppm -o sphere.jpg
    exiftool -s3 -ProjectionType -FullPanoWidthPixels -FullPanoHeightPixels -CroppedAreaLeftPixels \
        -CroppedAreaImageWidthPixels -ImageWidth -CroppedAreaTopPixels -ImageHeight sphere.jpg | xargs |
        all '$1 == "equirectangular" && abs($2 - 1634) < 40 && $3 == $2 / 2 && $5 == $6 &&
            abs($4 + $5 / 2 - $2 / 2) < 2 && abs($7 + $8 / 2 - $3 / 2) < 2'
}

@test "frames come through a pipe, and progress names the stage" {
    views 0 20
    same_output 'pyr-stitch v0.ppm v20.ppm | cksum' 'cat v0.ppm v20.ppm | pyr-stitch --progress 2>said | cksum'
    grep -q '^pyr-stitch: finding features, [0-9]*%' said
    grep -q '^pyr-stitch: blending, 100%' said
}

# bats test_tags=heavy
@test "a real full turn closes" {
    need_corpus
    pyr-stitch --pto turn.pto "$PYR_CORPUS/pano/parrington_360"
    [ "$(field p v turn.pto)" = 360 ]
    # Its 18 views were taken at equal steps.
    field i y turn.pto | sort -g | awk 'NR > 1 { print $1 - last } { last = $1 }' | all 'abs($1 - 20) < 1'
}
