#!/usr/bin/env bats
# pyr-tile: Deep Zoom's tiles, and the folder that holds them.

load ../support/common
load ../support/formats
load ../support/colour

# contents FOLDER: every name in it, and a sum of each file.
contents() {
    (cd "$1" && find . | sort && find . -type f -exec cksum {} + | sort)
}

with_old_tiles() {
    mkdir work
    noise 300 200 3 255 | pyr-tile --html -o work/out.dzi
    contents work >before
    noise 1100 1500 3 255 >in.pam
}

old_tiles_alone() {
    contents work | diff before -
}

# halved FILE: the mean of each 2x2, weighted by any alpha, as pic dump would print it unrounded.
halved() {
    pic dump "$1" | awk '{ at = int($1 / 2) " " int($2 / 2); if (!(at in count)) order[n++] = at
            alpha = NF % 2 ? 1 : $NF; count[at]++; weight[at] += alpha; last = NF - !(NF % 2)
            for (i = 3; i <= last; i++) sum[at, i] += alpha * $i }
        END { for (k = 0; k < n; k++) { at = order[k]; printf "%s", at
            for (i = 3; i <= last; i++) printf " %f", weight[at] ? sum[at, i] / weight[at] : 0
            print NF % 2 ? "" : " " weight[at] / count[at] } }'
}

@test "the tiles have the names and sizes of libvips's, and its pixels" {
    need vips vipsheader
    for spec in '1 1 254 1' '254 255 254 1' '509 1017 254 1' '130 67 32 0' '97 200 20 7' '3 700 64 2'; do
        read -r width height side overlap <<<"$spec"
        noise "$width" "$height" 3 255 | pyr-collapse -o in.png
        rm -rf peer*
        vips dzsave in.png peer --suffix .png --tile-size "$side" --overlap "$overlap"
        silently pyr-tile -f png --tile "$side" --overlap "$overlap" -o out.dzi <in.png
        same_output 'cd peer_files && vipsheader */*.png | cut -d " " -f 1,2' 'cd out_files && vipsheader */* | cut -d " " -f 1,2'
        same_output 'grep -oE "(Format|Overlap|TileSize|Width|Height)=\"[a-z0-9]*\"" peer.dzi | sort' \
            'grep -oE "(Format|Overlap|TileSize|Width|Height)=\"[a-z0-9]*\"" out.dzi | sort'
        finest=$(basename -a out_files/* | sort -n | tail -n 1)
        for tile in peer_files/"$finest"/*; do
            same_output "make_plain <$tile" "make_plain <out_files/${tile#*/}"
        done
    done
}

@test "each level is the mean of each 2x2 above it, weighted by alpha" {
    for channels in 1 2 3 4; do
        noise 45 23 $channels 255 >in.pam
        pyr-tile -f png in.pam -o out.dzi
        pyr-collapse out_files/6/0_0.png -o finest.pam
        same in.pam finest.pam
        side_by_side 'halved in.pam' 'pyr-collapse out_files/5/0_0.png | pic dump -' |
            all "\$1 == \$$((channels + 3)) && abs(\$3 - \$$((channels + 5))) <= 0.501 && abs(\$$((channels + 2)) - \$NF) <= 0.501"
    done
}

@test "the coarsest level keeps the picture's mean" {
    noise 512 512 3 255 >in.pam
    pyr-tile -f png in.pam -o out.dzi
    mean=$(pic dump in.pam | awk '{ sum += $3 } END { print sum / NR }')
    pyr-collapse out_files/0/0_0.png | pic dump - | all "abs(\$3 - $mean) < 1"
}

@test "--linear keeps the light of fine detail, and lanczos is sharper than the box" {
    picture 64 64 1 255 '255 * (x % 2)' >stripes.pam
    pyr-tile -f png --linear stripes.pam -o out.dzi
    pyr-collapse out_files/5/0_0.png | pic dump - | all '$3 == 188'
    # A wave of 8 pixels keeps cos(pi / 8) = 0.92 of its height in a box.
    picture 128 8 1 255 '128 + 100 * cos((x - 0.5) * atan2(1, 1))' >wave.pam
    for expected in box=220 lanczos=229; do
        pyr-tile -f png --filter ${expected%=*} wave.pam -o out.dzi
        pyr-collapse out_files/6/0_0.png -o half.pam
        holds "abs($(sample half.pam 32 1) - ${expected#*=}) <= 1"
    done
}

@test "tiles are JPEG of quality 85, or PNG if there is alpha, or what -f says" {
    noise 200 100 3 255 | decoded >in.ppm
    pyr-tile in.ppm -o out.dzi
    same_output 'make_jpeg quality=85 <in.ppm | make_plain' 'make_plain <out_files/8/0_0.jpg'
    noise 20 10 4 65535 | silently pyr-tile -o out.dzi
    grep 'Format="png"' out.dzi
    [ "$(pyr-collapse out_files/5/0_0.png | pic depth -)" = 4x255 ]
    noise 20 10 4 255 | warns 'flattened on white' pyr-tile -f jpeg -o out.dzi
    need_built webp
    pyr-tile -f webp -q 100 --tile 64 in.ppm -o out.dzi
    same_output 'pyr-collapse --region 66x37+63+63 in.ppm | pic dump -' 'pyr-collapse out_files/8/1_1.webp | pic dump -'
}

@test "tiles are in sRGB, and have no metadata" {
    need_built lcms
    rgb_profile srgb 1 >icc
    exif 6 >tags
    picture 40 16 3 255 64 | decoded | make_jpeg icc=icc exif=tags quality=100 full >in.jpg
    silently pyr-tile in.jpg -o out.dzi
    grep 'Width="16" Height="40"' out.dzi
    run -1 grep -rE 'Acme|Exif|ICC_PROFILE' out_files
    # 255 (1.055 (64 / 255)^(1 / 2.4) - 0.055) = 137.2
    make_plain <out_files/6/0_0.jpg | pic dump - | all 'abs($3 - 137.2) < 1.5'
}

@test "NaN is black in a tile, with a warning, and darkens no number beside it" {
    pfm_of_bits 24 2 'x < 21 ? "7fc00000" : "3f800000"' >in.pfm
    warns 'NaN is written as 0' pyr-tile -f png in.pfm -o out.dzi
    pyr-collapse out_files/4/0_0.png | pic dump - | all '$3 == 255 * ($1 >= 10)'
}

@test "the tiles do not depend on the threads, the memory or the instruction set" {
    noise 1500 1100 3 255 >in.pam
    pyr-tile -j1 in.pam -o a.dzi
    pyr-tile -j5 --memory 2M in.pam -o b.dzi
    PYR_SIMD=scalar pyr-tile in.pam -o c.dzi
    diff -r a_files b_files
    diff -r a_files c_files
}

@test "--region tiles a part, and a pyramid gives its picture" {
    noise 300 200 3 255 >in.pam
    pyr-collapse --region 150x99+70+80 in.pam | pyr-tile --tile 64 -o a.dzi
    pyr-lap in.pam | pyr-tile --region 150x99+70+80 --tile 64 -o b.dzi
    same_output 'contents a_files/8' 'contents b_files/8'
    fails 1 'does not lie within it' pyr-tile --region 10x10+295+0 in.pam -o c.dzi
    [ ! -e c_files ]
}

@test "options that the layout cannot have are refused before any input is read" {
    fails 2 'tile takes a whole number from 1 to 8192' pyr-tile --tile 0 -o a.dzi
    fails 2 'tile takes a whole number from 1 to 8192' pyr-tile --tile 70000 -o a.dzi
    fails 2 'overlap of 65 is more than' pyr-tile --tile 64 --overlap 65 -o a.dzi
    fails 2 'multiple of 16 pixels a side, not 254' pyr-tile --tile 254 -o a.tif
    fails 2 'only Deep Zoom has an overlap' pyr-tile --overlap 1 -o a.tif
    fails 2 'only Deep Zoom has a page' pyr-tile --html -o a.tif
    fails 2 'tiles are JPEG, PNG or WebP' pyr-tile -f tiff -o a.dzi
    fails 2 'JPEG takes a --depth of 8' pyr-tile -f jpeg -d 16 -o a.dzi
    fails 2 'a TIFF takes --compression jpeg' pyr-tile -f jpeg -o a.tif
    fails 2 'NAME.dzi, for Deep Zoom, or to NAME.tif' pyr-tile -o a.jpg
    fails 2 'NAME.dzi, for Deep Zoom, or to NAME.tif' bash -c 'exec pyr-tile >b.dzi'
    fails 1 'folder does not exist' pyr-tile -o absent/a.dzi
    [ "$(ls -A)" = b.dzi ]
}

@test "a new run leaves none of the old tiles, and keeps the folder's mode and link" {
    with_old_tiles
    mv work/out_files elsewhere
    ln -s ../elsewhere work/out_files
    touch elsewhere/{.DS_Store,vips-properties.xml,9/Thumbs.db}
    chmod 2750 elsewhere
    noise 2 1 2 255 | pyr-tile -o work/out.dzi
    [ "$(find elsewhere -type f | sort | xargs)" = 'elsewhere/0/0_0.png elsewhere/1/0_0.png' ]
    [[ -L work/out_files && $(stat -c %a elsewhere) == 2750 ]]
    prints_nothing find . -name '.pyr-*'
}

@test "a page from an earlier run follows its tiles, unless it has been edited" {
    with_old_tiles
    grep -F '"300 200 254 1 jpg"' work/out.html
    noise 7 5 4 255 | pyr-tile -o work/out.dzi
    grep -F '"7 5 254 1 png"' work/out.html
    sed -i 's/<nav>/<nav>mine/' work/out.html
    cp work/out.html edited
    noise 9 9 3 255 | pyr-tile -o work/out.dzi
    cmp edited work/out.html
}

@test "a folder that holds anything else is never replaced" {
    noise 8 8 3 255 | pyr-collapse -o in.jpg
    for other in notes.txt 0/notes.txt 12/20270102_153000.jpg 03/0_0.jpg 3/0_0.txt 3/0_0.jpg/x photos/0_0.jpg 0_0.jpg; do
        pyr-tile in.jpg -o out.dzi
        mkdir -p "$(dirname out_files/$other)" 2>/dev/null || { rm out_files/3/0_0.jpg && mkdir out_files/3/0_0.jpg; }
        cp in.jpg out_files/$other
        contents out_files >before
        fails 1 'out_files: holds .*, which is no tile' pyr-tile in.jpg -o out.dzi
        contents out_files | diff before -
        rm -r out_files
    done
    pyr-tile in.jpg -o out.dzi
    fails 2 'holds the input 0_0.jpg' pyr-tile out_files/3/0_0.jpg -o out.dzi
    touch file_files
    fails 1 'file_files: is a file' pyr-tile in.jpg -o file.dzi
}

@test "a damaged input or a full disk leaves the old tiles whole" {
    with_old_tiles
    head -c 4000000 in.pam | fails 1 'cut short' pyr-tile --html -o work/out.dzi
    old_tiles_alone
    fails 1 'out_files: File too large' bash -c 'ulimit -f 20 && exec pyr-tile in.pam -o work/out.dzi'
    old_tiles_alone
}

# bats test_tags=plain
@test "no space, and a failure at any step of the commit, leave the old tiles whole" {
    need strace
    with_old_tiles
    for fault in write:error=ENOSPC:when=9 mkdirat:error=ENOSPC:when=3 syncfs:error=EIO rename,renameat:error=EIO; do
        fails 1 'work/out.*(No space left|Input/output error)' strace -f -qq -o /dev/null -e inject=$fault \
            pyr-tile -j1 --html in.pam -o work/out.dzi
        old_tiles_alone
    done
}

# bats test_tags=plain
@test "the tiles reach the disk and take their place before the .dzi, also where names cannot be exchanged" {
    need strace
    with_old_tiles
    strace -f -qq -e trace=syncfs,/^rename -o trace pyr-tile --html in.pam -o work/out.dzi
    [ "$(grep -oE 'syncfs|work/out[._a-z]*' trace | xargs)" = 'syncfs work/out_files work/out.html work/out.dzi' ]
    noise 300 200 3 255 >small.pam
    strace -f -qq -o /dev/null -e inject=renameat2:error=EINVAL pyr-tile small.pam -o work/out.dzi
    old_tiles_alone
}

# start_tiling: a run that has written some tiles, and waits for the rest of its input on fd 5.
start_tiling() {
    rm -f fifo && mkfifo fifo
    env --default-signal pyr-tile fifo -o work/out.dzi &
    exec 5>fifo
    head -c -1 in.pam >&5
    timeout 60 bash -c 'until compgen -G "work/.pyr-*/.pyr-*/11/0_1.jpg" >/dev/null; do sleep 0.05; done'
}

@test "a signal leaves the old tiles whole, and the next run clears what SIGKILL leaves" {
    with_old_tiles
    for signal in INT TERM; do
        start_tiling
        kill -$signal $!
        was_killed $! $signal
        exec 5>&-
        old_tiles_alone
    done
    start_tiling
    kill -KILL $!
    was_killed $!
    contents work | grep -v '\./\.pyr-' | diff before -
    noise 300 200 3 255 | pyr-tile -o work/out.dzi
    old_tiles_alone
}

@test "a file that is put among the old tiles during a run is not lost" {
    with_old_tiles
    start_tiling
    echo mine >work/out_files/notes
    tail -c 1 in.pam >&5
    exec 5>&-
    status=0
    wait $! || status=$?
    [[ $status == 1 && $(cat work/out_files/notes) == mine ]]
}

@test "-O tiles a collection, goes on after a bad file, and never tiles its own tiles" {
    mkdir -p photos/deep
    noise 30 20 3 255 | pyr-collapse -o photos/a.jpg
    noise 30 20 4 255 | pyr-collapse -o photos/deep/b.png
    echo text >photos/bad.jpg
    fails 1 'bad.jpg: not a' pyr-tile --html -r -O web photos
    [ "$(cd web && echo * deep/*)" = 'a.dzi a.html a_files deep deep/b.dzi deep/b.html deep/b_files' ]
    rm photos/bad.jpg
    pyr-tile -r -O photos photos
    contents photos >before
    pyr-tile -r -O photos photos
    contents photos | diff before -
    rm -r photos/a_files
    pyr-tile --skip-existing -r -O photos photos
    contents photos | diff before -
    pyr-tile --skip-existing --html -O photos photos
    [ -s photos/a.html ]
    need_tiff
    pyr-tile -f tiff -O slides photos
    [ "$(ls slides)" = a.tif ]
}
