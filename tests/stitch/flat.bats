#!/usr/bin/env bats
# pyr-stitch --flat and --grid.

load ../support/common
load helpers

@test "--flat puts tiles back together" {
    scene land 400 300 >whole.ppm
    for corner in '0 0' '160 0' '0 120' '160 120'; do
        # shellcheck disable=SC2086
        scene land 240 180 0 $corner >"tile $corner.ppm"
    done
    pyr-stitch --flat --pto tiles.pto tile*.ppm -o joined.png
    size joined.png | all 'abs($1 - 400) <= 2 && abs($2 - 300) <= 2'
    pyr-match --homography whole.ppm joined.png | xargs |
        all 'abs($1 - 1) + abs($2) + abs($4) + abs($5 - 1) < 0.005 && abs($3) < 1.5 && abs($6) < 1.5'
}

# bats test_tags=heavy
@test "screenshots keep their pixels, and their toolbars show once" {
    viewpoint wall=1 height=700 >page.ppm
    viewpoint seed=1 height=36 >top.ppm
    viewpoint seed=2 height=30 >bottom.ppm
    # screen Y HEIGHT: a part of the page, between the toolbars.
    screen() {
        printf 'P6\n240 %d\n255\n' $(($2 + 66))
        tail -c $((720 * 36)) top.ppm
        tail -c $((720 * (700 - $1))) page.ppm >rest
        head -c $((720 * $2)) rest
        tail -c $((720 * 30)) bottom.ppm
    }
    for y in 0 153 310 460; do screen $y 240 >shot$y.ppm; done
    screen 0 700 >expected.ppm
    pyr-stitch --flat --crop shot*.ppm -o joined.ppm
    same expected.ppm joined.ppm 0
}

# cut_out WxH+X+Y FROM TO
cut_out() {
    pyr-mosaic -f "$1" "$2" -o "$3"
}

# bats test_tags=heavy
@test "lines that are nearly all alike are told apart, and a bright block makes no bracket" {
    # The same 24 rows come again and again, but for a narrow column.
    viewpoint wall=1 height=24 >line.ppm
    viewpoint wall=1 seed=1 width=36 height=600 >own.ppm
    { printf 'P6\n240 600\n255\n' && for _ in {1..25}; do tail -c $((720 * 24)) line.ppm; done; } |
        pyr-blend --at 100,0 --feather 1 own.ppm - -o log.ppm
    for y in 0 120 240 360; do cut_out 240x240+0+$y log.ppm log$y.ppm; done
    pyr-stitch --flat --crop log?*.ppm -o joined.ppm
    same log.ppm joined.ppm 0
    viewpoint wall=1 height=254 gain=0.2 | pyr-blend --at 0,240 --feather 1 <(picture 240 14 3 255 255) - -o dark.ppm
    for y in 0 14; do cut_out 240x240+0+$y dark.ppm dark$y.ppm; done
    pyr-stitch --flat --crop dark?*.ppm -o joined.ppm
    same dark.ppm joined.ppm 0
}

# tiles COLUMNS ROWS: writes scan/0.ppm and so on, row by row, which are cut from whole.ppm.
tiles() {
    local i
    mkdir -p scan
    viewpoint wall=1 width=$((100 * $1 + 20)) height=$((80 * $2 + 20)) >whole.ppm
    for ((i = 0; i < $1 * $2; i++)); do
        cut_out "120x100+$((i % $1 * 100))+$((80 * (i / $1)))" whole.ppm "scan/$i.ppm"
    done
}

@test "--grid gives back the picture that its tiles were cut from, under any budget" {
    tiles 4 3
    pyr-stitch --grid 4x3 --crop scan -o joined.ppm
    same whole.ppm joined.ppm 0
    pyr-stitch --grid 4x3 --crop --memory 1M -j1 scan -o frugal.ppm
    cmp joined.ppm frugal.ppm
    pyr-stitch --grid 4x3 --crop -O out scan
    cmp joined.ppm out/0.ppm
}

@test "a grid that does not match its tiles is refused, and a stray tile is named" {
    tiles 3 2
    viewpoint >large.ppm
    fails 1 'a grid of 2x2 has 4 tiles, but there are 6 pictures' pyr-stitch --grid 2x2 scan -o out.png
    fails 1 'do not match from one .* 2 columns and 3 rows' pyr-stitch --grid 2x3 scan -o out.png
    fails 1 'do not match from one column' pyr-stitch --grid 6x1 scan -o out.png
    picture 300 200 1 255 128 >blank.pam
    fails 1 'do not match' pyr-stitch --grid 2x1 blank.pam blank.pam -o out.png
    fails 1 'large.ppm: is 240x180' pyr-stitch --grid 3x2 scan/[0-4].ppm large.ppm -o out.png
    fails 1 'only one picture' pyr-stitch --grid 1x1 large.ppm -o out.png
    fails 2 'COLSxROWS' pyr-stitch --grid 3 scan -o out.png
    fails 2 'grid takes no --lens' pyr-stitch --grid 3x2 --lens fisheye scan -o out.png
    fails 2 'can only roll' pyr-stitch --flat --turn 5,0,0 scan -o out.png
    [ ! -e out.png ]
    tiles 5 3
    viewpoint seed=1 width=120 height=100 >scan/7.ppm
    pyr-stitch --grid 5x3 scan -o out.png 2>said
    all '/scan.7.ppm: matches none of its neighbours/' <said
}
