#!/usr/bin/env bats
# No run costs the user an input, or mixes its files with an earlier run's.

load ../support/common
load ../support/formats

# spares FILE STATUS PATTERN COMMAND...: the command is refused, and the file is as it was.
spares() {
    local file=$1 expected=$2 pattern=$3
    shift 3
    cp "$file" .before
    run "-$expected" "$@"
    [[ ${lines[-1]} =~ $pattern ]] || { echo "$output" && return 1; }
    cmp "$file" .before
}

three_frames() {
    for i in 0 1 2; do scene land 100 80 7 $((3 * i)) $i >f$((i + 1)).ppm; done
    cat f?.ppm >all.ppm
}

@test "a file is replaced only by a result that lacks none of it" {
    three_frames
    spares all.ppm 1 'all.ppm: is not replaced.*further images' pyr-lap all.ppm -o all.ppm
    spares all.ppm 1 'is not replaced' pyr-lap --quiet all.ppm -o ./all.ppm
    spares all.ppm 1 'is not replaced' bash -c 'pyr-lap -o all.ppm <all.ppm'
    ln -s all.ppm link.ppm
    spares all.ppm 1 'is not replaced' pyr-lap all.ppm -o link.ppm
    spares all.ppm 1 'is not replaced.*several frames' pyr-fuse all.ppm -o all.ppm
    noise 9 9 3 65535 | pyr-collapse -f png -o deep.jpg
    spares deep.jpg 1 'is not replaced.*fewer bits' pyr-collapse deep.jpg -o deep.jpg
    pyr-resize --factor 0.5 all.ppm -o all.ppm
    for i in 1 2 3; do pyr-resize --factor 0.5 f$i.ppm; done | cmp - all.ppm
}

@test "the scale of a Netpbm file's samples is not lost in place, and an idle option is no loss" {
    picture 8 8 1 1023 '100 * x' >counts.pam
    spares counts.pam 1 'is not replaced.*maxval of 1023' pyr-collapse counts.pam -o counts.pam
    { printf 'Pf 1 1 250\n'; bytes 3f000000; } >scaled.pfm
    spares scaled.pfm 1 'is not replaced.*scale of 250' pyr-collapse scaled.pfm -o scaled.pfm
    { printf 'Pf 1 1 1.000\n'; bytes 3f000000; } >plain.pfm
    silently pyr-collapse plain.pfm -o plain.pfm
    scene land 16 16 | pyr-collapse -o in.png
    run -0 pyr-resize --compression lzw --factor 0.5 in.png -o in.png
    [ "$(pyr-collapse in.png | pic sizes -)" = 8x8 ]
}

@test "an input is not replaced by a result that has another input's metadata" {
    need exiftool
    scene land 40 40 1 | pyr-collapse -o a.jpg
    scene land 40 40 2 | pyr-collapse -o b.jpg
    exiftool -q -overwrite_original -Copyright=mine b.jpg
    spares b.jpg 1 "is not replaced.*another input's" pyr-blend --split x a.jpg b.jpg -o b.jpg
    spares b.jpg 1 "is not replaced.*another input's" pyr-mosaic --place 0,0 --place 9,0 a.jpg b.jpg -o b.jpg
    silently pyr-blend --split x b.jpg a.jpg -o a.jpg
    noise 9 9 3 65535 | pyr-collapse -o deep.png
    silently pyr-blend --at 5,5 deep.png b.jpg -o b.jpg
    [ "$(exiftool -s3 -Copyright b.jpg)" = mine ]
}

@test "a JPEG that replaces its input keeps a higher quality" {
    need cjpeg identify
    for quality in 75 95 100; do
        scene land 64 64 | cjpeg -quality $quality >in.jpg
        pyr-collapse in.jpg -o copy.jpg
        pyr-collapse --strip in.jpg -o in.jpg
        [ "$(identify -format %Q copy.jpg)" = 92 ]
        holds "$(identify -format %Q in.jpg) >= ($quality > 92 ? $quality : 92)"
    done
}

@test "an output in a folder of inputs replaces an earlier result, but no original" {
    mkdir series named
    for i in 1 2 3; do scene land 40 40 >series/IMG_$i.ppm; done
    spares series/IMG_3.ppm 1 'originals' pyr-fuse series -o series/IMG_3.ppm
    for name in dark bright; do scene land 40 40 >named/$name.ppm; done
    touch -d yesterday named/dark.ppm
    spares named/dark.ppm 1 'originals' pyr-fuse named -o named/dark.ppm
    pyr-fuse series -o series/fused.ppm
    run -0 pyr-fuse series -o series/fused.ppm
}

@test "a numbered output never replaces an input, however high its number or whatever its name" {
    three_frames
    spares f1.ppm 2 'f1.ppm is an input' pyr-align f?.ppm -o f%d.ppm
    [ ! -e f0.ppm ]
    mkdir in
    cp f?.ppm in
    spares in/f2.ppm 2 'in/f1.ppm is an input' pyr-align in -o in/f%d.ppm
    ln -s f1.ppm level-1.ppm
    spares f1.ppm 2 'level-1.ppm is an input' pyr-gauss f1.ppm -o level-%d.ppm
    cp f1.ppm mask2.ppm
    spares mask2.ppm 2 'mask2.ppm is an input' pyr-edit --mask mask2.ppm all.ppm -o mask%d.ppm
    scene land 2 2 >tiny.ppm
    for _ in {1..130}; do cat tiny.ppm; done >n120.ppm
    spares n120.ppm 2 'n120.ppm is an input' pyr-collapse n120.ppm -o n%d.ppm
    [ ! -e n0.ppm ]
    cp f1.ppm year20.ppm
    pyr-gauss -n 2 year20.ppm -o year%d.ppm
    cmp f1.ppm year20.ppm
}

@test "a list of names is an input too" {
    three_frames
    printf '%s\n' f?.ppm >inner
    echo @inner >list
    spares list 2 'list is an input' pyr-fuse @list -o list
    spares inner 2 'inner is an input' pyr-align --matrices @list -o inner
    spares list 2 'list is an input' pyr-align --report list @list -o out.ppm
    spares list 1 'folder does not exist' pyr-fuse --focus --depth-map no/map.png --report list @list
    printf '%s\0' f?.ppm >names
    spares names 2 'names is an input' pyr-gauss --files0-from names --report names -O out
    mv names out/f1.tsv
    spares out/f1.tsv 2 'out/f1.tsv is an input' pyr-sift --files0-from out/f1.tsv -O out
}

@test "numbered outputs are refused if higher numbers would be left over" {
    three_frames
    pyr-gauss -n 4 f1.ppm -o level-%d.ppm
    spares level-0.ppm 1 'level-3.ppm: would be left over' pyr-gauss -n 3 f2.ppm -o level-%d.ppm
    rm level-2.ppm
    spares level-0.ppm 1 'level-3.ppm: would be left over' pyr-gauss -n 2 f2.ppm -o level-%d.ppm
    pyr-gauss -n 4 f2.ppm -o level-%d.ppm
    pyr-collapse all.ppm -o frame-%02d.png
    spares frame-00.png 1 'frame-02.png: would be left' bash -c 'cat f3.ppm f2.ppm | pyr-collapse -o frame-%02d.png'
    spares frame-00.png 1 'frame-02.png: would be left' pyr-align f3.ppm f2.ppm -o frame-%02d.png
    pyr-gauss -n 4 -f png -O out f1.ppm
    spares out/f1-0.png 1 'f1-3.png: would be left over' pyr-lap -n 3 -f png -O out f1.ppm f2.ppm
    [ -s out/f2-2.png ]
    pyr-align -O aligned all.ppm
    cat f3.ppm f2.ppm >all.ppm
    spares aligned/all-0.ppm 1 'all-2.ppm: would be left over' pyr-align -O aligned all.ppm
}

@test "the result and a series cannot share a name" {
    three_frames
    fails 2 'would get two outputs' pyr-stitch --layers part-%d.png -o ./part-1.png f?.ppm
    fails 2 'would get two outputs' pyr-stitch --layers p2%03d.png -o p2010.png f?.ppm
    fails 2 'would get two outputs' pyr-fuse --focus --depth-map map-0.png -o map-%d.png f?.ppm
}

@test "when a reader stops early, the other outputs are written, or the run fails" {
    scene land 400 300 1 >a.ppm
    scene land 400 300 2 >b.ppm
    pyr-fuse --no-align --depth-map whole.png a.ppm b.ppm >/dev/null
    pyr-fuse --no-align --depth-map map.png a.ppm b.ppm | true
    cmp whole.png map.png
    pyr-mosaic --place 0,0 --place 90,0 --seams seams.png --report report a.ppm b.ppm | true
    [[ -s seams.png && -s report ]]
    run -1 bash -o pipefail -c 'pyr-mosaic --place 0,0 --place 90,0 --seams - a.ppm b.ppm -o both.png | true'
    [[ $output == *'Broken pipe' && ! -e both.png ]]
}

@test "an input that is replaced or rewritten while it is in use is an error" {
    for i in 0 1 2; do scene land 700 600 7 $((3 * i)) $i >f$i.ppm; done
    cp f1.ppm new.ppm
    status=0
    pyr-align --memory 4M f?.ppm 2>said | { head -c 1 && mv new.ppm f2.ppm && cat; } >/dev/null || status=$?
    [[ $status == 1 && $(cat said) == *'f2.ppm: has changed while it was in use' ]]
    scene noise 2000 3000 1 3 255 >large.pam
    touch -d yesterday large.pam
    status=0
    pyr-collapse -j 1 large.pam 2>said | { head -c 1 && overwrite large.pam 9000 00 && cat; } >/dev/null || status=$?
    [[ $status == 1 && $(cat said) == *'large.pam: has changed while it was in use' ]]
}
