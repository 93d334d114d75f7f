#!/usr/bin/env bats
# Camera raw files. `photograph` makes them, and knows their true light.

load ../support/common
load ../support/formats
load ../support/radiance

@test "a raw file is the scene's own light in sRGB's primaries, with or without a preview, and from a pipe" {
    need_built raw
    patches 'x < 32 ? 60 + 50 * c : 200 - 60 * c' >scene.ppm
    photograph light <scene.ppm >truth.pfm
    for preview in 0 1; do
        photograph raw preview=$preview <scene.ppm >in.dng
        pyr-collapse in.dng -o out.pfm
        side_by_side 'pic dump out.pfm' 'pic dump truth.pfm' |
            all 'abs($1 - 31.5) < 6 || abs($3 - $8) + abs($4 - $9) + abs($5 - $10) < 0.002'
        same_output 'cat out.pfm' 'cat in.dng | pyr-collapse -f pfm'
        same_output 'cat out.pfm' 'pyr-collapse -j 1 -f pfm --memory 1M in.dng'
    done
}

@test "frames compare: none is brightened, however near its top comes to white" {
    need_built raw
    for stops in -3 -0.2; do
        patches '250 - x' | photograph raw stops=$stops | pyr-collapse -o out.pfm
        sample out.pfm 20 20 | all "abs(\$2 / (230 / 255) ^ 2.2 / 2 ^ $stops - 1) < 0.005"
    done
}

@test "clipped highlights are white, even if the sensor saturates below its stated white" {
    need_built raw
    for saturates in 1 0.8; do
        patches 'x < 32 ? 80 : 255' | photograph raw stops=2 saturates=$saturates | pyr-collapse -o out.pfm
        sample out.pfm 50 20 | all "\$1 == \$2 && \$2 == \$3 && abs(\$2 - $saturates) < 0.025"
        sample out.pfm 10 20 | all 'abs($2 - 4 * (80 / 255) ^ 2.2) < 0.002'
    done
}

@test "a bright colour that nothing has clipped keeps its hue" {
    need_built raw
    patches 'x < 32 ? (c ? 90 : 250) : (c == 1 ? 225 : 120)' >scene.ppm
    photograph raw <scene.ppm | pyr-collapse -o out.pfm
    sample out.pfm 10 20 | all 'abs($1 - (250 / 255) ^ 2.2) < 0.003 && abs($2 - (90 / 255) ^ 2.2) < 0.003'
}

@test "a raw file is upright, in each orientation" {
    need_built raw
    patches '60 + 2 * x + y' >scene.ppm
    corners=(none 60 186 233 107 60 107 233 186) # the scene's sample that comes to the top left
    for orientation in 1 2 3 4 5 6 7 8; do
        photograph raw orientation=$orientation <scene.ppm | pyr-collapse -o out.pfm
        pic sizes out.pfm | all "\$1 == ($orientation < 5 ? \"64x48\" : \"48x64\")"
        sample out.pfm 0 0 | all "abs(255 * \$2 ^ (1 / 2.2) - ${corners[orientation]}) < 5"
    done
}

@test "a raw file gives its EXIF to a JPEG, in silence" {
    need_built raw
    need exiftool
    patches '255 * (x > 30)' | photograph raw orientation=6 time=0.004 >in.dng
    silently pyr-collapse in.dng -o out.jpg
    [ "$(exiftool -s3 -Make -Model -ExposureTime out.jpg | xargs)" = 'Maker Model 1/250' ]
    [[ $(exiftool -s3 -n -Orientation out.jpg) =~ ^1?$ ]]
}

@test "a thumbnail of a raw file has its light and its place, at odd sizes too" {
    need_built raw
    for size in '256 192 64x48' '387 259 3x2'; do
        read -r width height small <<<"$size"
        patches '80 + x / 3 + y / 8 + 10 * c' "$width" "$height" >scene.ppm
        photograph light <scene.ppm | pyr-resize --light scene --size "$small" -o expected.pfm
        photograph raw <scene.ppm | pyr-resize --size "$small" -o out.pfm
        same out.pfm expected.pfm 2.5
    done
}

@test "a cut raw file is an error with no output, and the limit on pixels comes first" {
    need_built raw
    for preview in 0 1; do
        patches 100 | photograph raw preview=$preview >in.dng
        refused_when_cut in.dng 3500 6000 $(($(wc -c <in.dng) - 1))
        fails 1 'in.dng: 64x48 is past the limit' pyr-collapse --max-pixels 3000 in.dng
    done
    head -c 1500 in.dng >preview.dng
    refused preview.dng 'cut short'
}

@test "cuts are found in the containers of Fujifilm, Canon, Minolta and Olympus" {
    need_built raw
    { printf 'FUJIFILMCCD-RAW ' && head -c 84 /dev/zero && bytes 00000080 00001000 && head -c 200 /dev/zero; } >a.raf
    { bytes 00000010 && printf 'ftypcrx ' && bytes 00000001 00001000 && printf 'mdat....'; } >a.cr3
    { bytes 004d524d 00001000 && head -c 100 /dev/zero; } >a.mrw
    bytes 4d4d4f52 00000008 "$(grey_page 0 4000 86)" 0000 >a.orf
    for file in a.*; do refused "$file" 'cut short'; done
}

@test "a TIFF that names a camera is no raw file, and a raw file needs no telling name" {
    need_built raw
    need_tiff
    need exiftool
    scene land 64 48 | pyr-collapse -d 16 -o plain.tif
    cp plain.tif named.tif
    exiftool -q -overwrite_original -Make='NIKON CORPORATION' -Model='NIKON D1' -DNGVersion=1.4.0.0 named.tif
    same_output 'pyr-collapse --strip plain.tif' 'pyr-collapse --quiet --strip named.tif'
    patches 100 | photograph raw | tee in.dng >raw.tif
    same_output 'pyr-collapse in.dng' 'pyr-collapse raw.tif'
    fails 1 'not replaced.*sensor' pyr-collapse raw.tif -o raw.tif
    fails 2 'can be read, but not written' pyr-collapse in.dng -o out.dng
}

@test "a folder gives its raw files if it has nothing else, or with --raw, and spares their JPEGs" {
    need_built raw
    mkdir card
    patches 100 | photograph raw | tee card/1.DNG >card/2.dng
    silently pyr-collapse -O alone card
    [ "$(cd alone && echo *)" = '1.jpg 2.jpg' ]
    scene land 9 9 | pyr-collapse -o card/1.jpg
    fails 0 'skipped 2 camera raw files.*--raw' pyr-collapse -O usual card
    [ "$(cd usual && echo *)" = 1.jpg ]
    fails 0 'skipped card/1.jpg' pyr-collapse --raw -O raw card
    diff -r alone raw
    run -2 pyr-collapse --raw -O card card
    same_output 'cat card/1.jpg' 'scene land 9 9 | pyr-collapse -f jpeg'
}

@test "real cameras' files have the light that LibRaw's own program gives them" {
    need_built raw
    need_corpus
    need dcraw_emu
    for name in bayer.dng canon_g2.crw nikon_d1.nef; do
        dcraw_emu -w -4 -c 0 -Z full.ppm "$PYR_CORPUS/raw/$name"
        pyr-resize --size 40x30 --filter gauss -d float full.ppm -o theirs.pfm
        pyr-collapse "$PYR_CORPUS/raw/$name" | pyr-resize --size 40x30 --filter gauss -o ours.pfm
        holds "$(stops_apart ours.pfm theirs.pfm 'g > 0.03 && g < 0.6') < 0.03"
        holds "abs($(mean_of ours.pfm 1) / $(mean_of theirs.pfm 1) - 1) < 0.02"
        head -c -2000 "$PYR_CORPUS/raw/$name" >"$name"
        refused "$name" '(cut short|damaged)'
    done
    cp "$PYR_CORPUS/raw/jpeg_xl.dng" .
    refused jpeg_xl.dng 'LibRaw.* cannot open'
}

@test "damage that LibRaw reports only in passing is an error" {
    need_built raw
    need_corpus
    { head -c 900000 "$PYR_CORPUS/raw/canon_g2.crw" && head -c 3000 /dev/zero &&
        tail -c +903001 "$PYR_CORPUS/raw/canon_g2.crw"; } >damaged.crw
    refused damaged.crw 'damaged camera raw'
}

@test "a sky whose green alone has saturated, or that has a stuck pixel, is not pink" {
    need_built raw
    patches '(x < 16 ? 100 : 205 + x / 2) + 0 * y' | photograph raw stops=0.5 saturates=0.8 >sky.dng
    cp sky.dng stuck.dng
    bytes ff3f | dd of=stuck.dng bs=1 seek=$((3080 + 2 * (64 * 10 + 5))) conv=notrunc status=none
    for file in sky stuck; do
        pyr-collapse $file.dng -o out.pfm
        pic dump out.pfm | all '$1 < 24 || abs($3 / $4 - 1) + abs($5 / $4 - 1) < 0.03'
    done
}

@test "raw files that are joined end to end get a warning" {
    need_built raw
    patches 100 | photograph raw >in.dng
    cat in.dng in.dng >two.dng
    warns 'ignoring the files that are joined' pyr-collapse two.dng -o out.pam
}
