#!/usr/bin/env bats
# pyr-blend.

load ../support/common

pair() {
    scene land "$1" "$2" 1 >a.ppm
    scene land "$1" "$2" 2 >b.ppm
    scene disc "$1" "$2" >mask.pgm
}

@test "white selects A, and one level is the hard cut" {
    picture 10 4 1 255 200 >a.pam
    picture 10 4 1 255 50 >b.pam
    picture 10 4 1 255 '255 * (x < 3)' >mask.pam
    pyr-blend -n 1 a.pam b.pam mask.pam | pic dump - | all '$3 == ($1 < 3 ? 200 : 50)'
    pyr-blend -n 1 --split x:30 a.pam b.pam | pic dump - | all '$3 == ($1 < 3 ? 200 : 50)'
    pyr-blend -n 1 --split y a.pam b.pam | pic dump - | all '$3 == ($2 < 2 ? 200 : 50)'
    pyr-blend --split x:0 a.pam b.pam | pic dump - | all '$3 == 50'
}

@test "the default of max(3, log2(side) - 3) levels leaves far corners alone" {
    pair 300 256
    same_output 'pyr-blend a.ppm b.ppm mask.pgm' 'pyr-blend -n 5 a.ppm b.ppm mask.pgm'
    picture 256 256 1 255 200 >a.pam
    picture 256 256 1 255 50 >b.pam
    pyr-blend --split x a.pam b.pam >soft.pgm
    [ "$(sample soft.pgm 0 0) $(sample soft.pgm 255 0)" = "200 50" ]
    pic dump soft.pgm | awk '$1 { print last - $3 } { last = $3 }' | all '$1 >= 0 && $1 <= 6'
    pyr-blend -n max --split x a.pam b.pam >tinted.pgm
    holds "$(sample tinted.pgm 0 0) < 190"
}

@test "noise blended with itself keeps its pixels and depth" {
    scene noise 256 256 1 1 255 >mask.pam
    scene noise 256 256 2 3 255 >noise.pam
    picture 256 256 1 65535 '(256 * y + x) * 40503 % 65536' >every.pam
    picture 256 256 2 65535 'c ? 1 + 255 * x : (256 * y + x) * 40503 % 65536' >alpha.pam
    for file in noise.pam every.pam alpha.pam; do
        pyr-blend $file $file mask.pam -o out.pam
        same $file out.pam
    done
}

@test "integers saturate and never wrap; floats keep the overshoot" {
    picture 33 33 1 255 '255 * (x == 16 && y == 16)' >dot.pam
    picture 33 33 1 255 255 >white.pam
    pyr-blend --split x dot.pam white.pam -o out.pfm
    pyr-blend --split x dot.pam white.pam -o out.pgm
    holds "$(sample out.pfm 16 16) > 1.2"
    side_by_side 'pic dump out.pfm' 'pic dump out.pgm' | all 'abs($6 - 255 * ($3 > 1 ? 1 : $3 < 0 ? 0 : $3)) <= 0.501'
}

@test "one mask gives one result, however it is saved" {
    pair 40 24
    for grey in '255 * (x + y < 30)' 'int(x * y / 4)'; do
        picture 40 24 1 255 "$grey" | pyr-blend a.ppm b.ppm - >expected.ppm
        picture 40 24 1 65535 "257 * ($grey)" | pyr-blend a.ppm b.ppm - | cmp - expected.ppm
        picture 40 24 3 255 "$grey" | pyr-blend a.ppm b.ppm - | cmp - expected.ppm
        picture 40 24 4 255 "c == 3 ? 255 : $grey" | pyr-blend a.ppm b.ppm - | cmp - expected.ppm
        picture 40 24 2 255 "c ? $grey : 255" | pyr-blend a.ppm b.ppm - | cmp - expected.ppm
    done
    same_output "picture 40 24 1 1 'x < 9' | pyr-blend a.ppm b.ppm -" \
        "picture 40 24 1 255 '255 * (x < 9)' | pyr-blend a.ppm b.ppm -"
}

@test "--linear mixes light, and leaves the mask alone" {
    picture 4 4 1 255 255 >white.pam
    picture 4 4 1 255 0 >black.pam
    picture 4 4 1 2 1 | pyr-blend --linear white.pam black.pam - | pic dump - | all '$3 == 188'
}

@test "grey with red gives colour, in either order; mixed depths give the deeper" {
    picture 64 8 1 65535 32896 >grey.pam
    picture 64 8 3 255 '255 * (c == 0)' >red.pam
    pyr-blend --split x grey.pam red.pam >first.ppm
    pyr-blend --split x red.pam grey.pam >second.ppm
    [ "$(sample first.ppm 63 0), $(sample first.ppm 0 0)" = "65535 0 0, 32896 32896 32896" ]
    [ "$(sample second.ppm 0 0)" = "65535 0 0" ]
}

@test "a size mismatch names both sizes" {
    pair 64 64
    scene disc 63 64 >narrow.pgm
    fails 1 'narrow.pgm: is 63x64.*64x64' pyr-blend a.ppm b.ppm narrow.pgm
    fails 1 'narrow.pgm: is 63x64.*64x64' pyr-blend a.ppm narrow.pgm mask.pgm
    fails 1 'narrow.pgm: is 63x64.*64x64' pyr-blend -w mask.pgm -w narrow.pgm a.ppm b.ppm
}

@test "with wrap-x, rolling the inputs only rolls the result" {
    for roll in 0 64; do
        local x="((x + $roll) % 256)"
        picture 256 128 1 255 "$x * y * 7 % 251" >a.pam
        picture 256 128 1 255 "($x * $x + 3 * y) % 241" >b.pam
        picture 256 128 1 255 "255 * ($x < 100 + y)" >mask.pam
        pyr-blend --levels 5 --border wrap-x a.pam b.pam mask.pam | pic dump - |
            awk -v roll=$roll '{ print ($1 + roll) % 256, $2, $3 }' | sort >$roll.txt
    done
    cmp 0.txt 64.txt
}

# Columns are skipped where a mask is black toward a side, which this negative nowhere is.
@test "swapping A and B is the same as negating the mask, wherever its black margins end" {
    local dots='x == 32 * (y % 7) + int(y / 7) % 3 - 1 || (y > 41 && x == 4 * y + 11)' channels border
    picture 204 50 1 255 "255 * ($dots)" >mask.pam
    picture 204 50 1 255 "255 * !($dots)" >negative.pam
    for channels in 1 3; do
        scene noise 204 50 1 $channels 255 >a.pam
        scene noise 204 50 2 $channels 255 >b.pam
        for border in mirror wrap; do
            pyr-blend -b $border a.pam b.pam mask.pam -o skipped.pfm
            pyr-blend -b $border b.pam a.pam negative.pam -o whole.pfm
            same skipped.pfm whole.pfm 0.001
        done
    done
}

@test "streams and images blend to the same picture, in every scheme, with alpha too" {
    pair 70 50
    picture 70 50 4 255 'c == 3 ? 30 * (50 - x) : 40 + 2 * x + c * y' >a.pam
    picture 70 50 4 255 'c == 3 ? 30 * (x - 20) : 250 - c * x - y' >b.pam
    for scheme in "-s burt" "--factor 0.6" "-s stack" "-s half-octave" "--pad --linear"; do
        for type in ppm pam; do
            # shellcheck disable=SC2086
            pyr-blend <(pyr-lap -n 4 $scheme a.$type) <(pyr-lap -n 4 $scheme b.$type) \
                <(pyr-gauss ${scheme% --linear} mask.pgm) >bands.pyr
            [ "$(pic sizes bands.pyr | wc -w)" = 4 ]
            pyr-collapse bands.pyr -o streams.pam
            # shellcheck disable=SC2086
            pyr-blend -n 4 $scheme a.$type b.$type mask.pgm -o images.pam
            same streams.pam images.pam 1
        done
    done
}

@test "--levels lowers the depth of streams, and a picture format collapses them" {
    pair 70 50
    pyr-blend -n 3 <(pyr-lap a.ppm) <(pyr-lap -n 5 b.ppm) mask.pgm -o streams.png
    pyr-collapse streams.png -o streams.ppm
    pyr-blend -n 3 a.ppm b.ppm mask.pgm -o images.ppm
    same streams.ppm images.ppm 1
}

@test "streams that disagree are an error that says how" {
    pair 32 32
    pyr-lap a.ppm >a.pyr
    fails 1 'center weight 0.3, not 0.4 as in a.pyr' pyr-blend a.pyr <(pyr-lap -a 0.3 b.ppm) mask.pgm
    fails 1 'scheme stack, not burt' pyr-blend a.pyr b.ppm <(pyr-gauss -s stack mask.pgm)
    fails 1 'border wrap, not mirror' pyr-blend a.pyr <(pyr-lap -b wrap b.ppm) mask.pgm
    fails 1 'without --pad' pyr-blend a.pyr <(pyr-lap --pad b.ppm) mask.pgm
    fails 1 'has 4 levels, but a.pyr has 6' pyr-blend a.pyr <(pyr-lap -n 4 b.ppm) mask.pgm
    fails 1 'linear light' pyr-blend a.pyr <(pyr-lap --linear b.ppm) mask.pgm
}

@test "overlapping cut-outs of grey 200 stay 200, and alpha is their union" {
    local a='(x - 24) ^ 2 + (y - 30) ^ 2 < 400' b='x > 30 && x < 60 && y > 12 && y < 50'
    picture 64 64 2 255 "($a) * (c ? 255 : 200)" >a.pam
    picture 64 64 2 255 "($b) * (c ? 255 : 200)" >b.pam
    picture 64 64 2 255 "($a || $b) * (c ? 255 : 200)" >expected.pam
    for options in "--split x" "--split y -n max" "--split x:5 -s stack" "--split x --feather 20" \
        "--split x --factor 0.7 --linear" "--split x -b zero"; do
        # shellcheck disable=SC2086
        pyr-blend $options a.pam b.pam -o out.pam
        same expected.pam out.pam
    done
}

@test "where only one input is opaque it shows, whatever the mask" {
    picture 64 16 2 255 'c ? 255 * (x < 44) : 220 * (x < 44)' >a.pam
    picture 64 16 2 255 'c ? 255 * (x >= 20) : x < 20 ? 255 : 60' >b.pam
    for split in x:0 x:50 x:100; do
        pyr-blend --split $split a.pam b.pam | pic dump - |
            all '$4 == 255 && ($1 < 20 ? $3 == 220 : $1 >= 44 ? $3 == 60 : $3 >= 60 && $3 <= 220)'
    done
}

@test "--at places a cut-out with no halo or fringe, also partly off the edge" {
    local inside='(x - 20) ^ 2 + (y - 20) ^ 2 < 324'
    picture 41 41 2 255 "($inside) * (c ? 255 : 200)" >cut.pam
    picture 80 60 1 255 120 >ground.pam
    for at in 20,10 -8,30 55,-15; do
        pyr-blend --at $at cut.pam ground.pam | pic dump - |
            awk -v at=$at 'BEGIN { split(at, p, ",") } { print ($1 - p[1] - 20) ^ 2 + ($2 - p[2] - 20) ^ 2, $3 }' |
            all '$1 >= 324 ? $2 == 120 : $1 < 36 ? $2 == 200 : $2 >= 120 && $2 <= 200'
    done
    pyr-blend --at 500,0 cut.pam ground.pam -o out.pam
    same ground.pam out.pam
}

@test "--at takes a mask of A's size" {
    picture 10 10 1 255 200 >a.pam
    picture 30 30 1 255 50 >b.pam
    picture 10 10 1 255 '255 * (x < 4)' >mask.pam
    pyr-blend -n 1 --at 5,7 a.pam b.pam mask.pam | pic dump - |
        all '$3 == ($1 >= 5 && $1 < 9 && $2 >= 7 && $2 < 17 ? 200 : 50)'
    fails 1 '30x30.*10x10' pyr-blend --at 5,7 a.pam b.pam b.pam
}

@test "--feather is a straight ramp of that width" {
    picture 60 3 1 255 200 >a.pam
    picture 60 3 1 255 0 >b.pam
    pyr-blend --feather 20 --split x a.pam b.pam | pic dump - |
        all '$3 == ($1 < 20 ? 200 : $1 >= 40 ? 0 : 395 - 10 * $1)'
}

@test "weights are normalised, and count as equal where all are zero" {
    for value in 30 90 240; do
        picture 4 1 1 255 $value >$value.pam
    done
    picture 4 1 1 255 'x == 0 ? 7 : x == 1 ? 20 : 0' >w1.pam
    picture 4 1 1 255 'x == 1 ? 40 : 0' >w2.pam
    picture 4 1 1 255 'x == 2 ? 255 : 0' >w3.pam
    [ "$(pyr-blend -n 1 -w w1.pam -w w2.pam -w w3.pam 30.pam 90.pam 240.pam | pic dump - | cut -d ' ' -f 3 | xargs)" = \
        "30 70 240 120" ]
}

@test "operands that do not fit the options are refused" {
    fails 2 'give A, B and MASK' pyr-blend a b
    fails 2 'place of the mask' pyr-blend --split x a b c
    fails 2 'one --weight for each' pyr-blend -w m a b
    fails 2 'only one of the inputs' pyr-blend - - m
    pair 8 8
    fails 2 'no pyramid' pyr-blend --feather 4 -s stack a.ppm b.ppm mask.pgm
    fails 2 'split takes x or y' pyr-blend --split x:101 a b
}

@test "the apple and the orange meet without a step" {
    need_corpus
    # The mean over rows of the step in green across the middle.
    step() {
        pyr-blend "$@" --split x "$PYR_CORPUS"/blend/{apple,orange}.jpg | pic dump - |
            awk '$1 == 255 { sum -= $4 } $1 == 256 { sum += $4; rows++ } END { print sum / rows }'
    }
    holds "abs($(step)) < abs($(step -n 1)) / 8"
}

@test "a cut-out keeps its thin parts, placed or under a white mask" {
    picture 256 256 2 255 'c ? 255 * (y > 100 && y < 104 || x == 30) : 250' >logo.pam
    picture 256 256 1 255 20 >ground.pam
    pyr-blend --at 0,0 logo.pam ground.pam | pic dump - >placed
    picture 256 256 1 255 255 | pyr-blend logo.pam ground.pam - | pic dump - >masked
    cat placed masked | all '$3 == ($2 > 100 && $2 < 104 || $1 == 30 ? 250 : 20)'
}

@test "a placed picture leaves no step at its edge, with a mask well inside it or with none" {
    picture 128 128 1 255 220 >a.pam
    picture 200 200 1 255 40 >b.pam
    picture 128 128 1 255 '255 * (x > 24 && x < 104 && y > 24 && y < 104)' >mask.pam
    for options in "-n 6 mask.pam" "-n 4" "--feather 30"; do
        # shellcheck disable=SC2086
        pyr-blend --at 36,36 a.pam b.pam $options >out.pgm
        # Six levels blur the mask by a sigma of 25, which leaves 0.79 of A in the middle.
        holds "$(sample out.pgm 100 100) > 180 && $(sample out.pgm 35 100) == 40"
        pic dump out.pgm | awk '$2 == 100 && $1 { print $3 - last } { last = $3 }' | all 'abs($1) < 20'
    done
}

@test "a faint layer counts by its alpha, and one of weight zero not at all" {
    picture 256 2 1 255 200 >ground.pam
    picture 256 2 2 255 'c * x' >black.pam
    picture 256 2 1 255 255 >1.pam
    picture 256 2 1 255 0 >0.pam
    pyr-blend -n 1 -w 1.pam -w 1.pam ground.pam black.pam | pic dump - >two
    pyr-blend -n 1 -w 1.pam -w 0.pam -w 1.pam ground.pam 1.pam black.pam | pic dump - >three
    cat two three | all 'abs($3 - 200 * (1 - $1 / 510)) <= 0.501'
    pyr-blend -n 1 -w 0.pam -w 0.pam -w 1.pam ground.pam ground.pam black.pam | pic dump - |
        all 'abs($3 - 200 * (1 - $1 / 255)) <= 0.501'
}

@test "the order of weighted inputs does not matter under a border of zeros" {
    pair 60 40
    pyr-blend -b zero -w mask.pgm -w a.ppm a.ppm b.ppm >first.ppm
    pyr-blend -b zero -w a.ppm -w mask.pgm b.ppm a.ppm >second.ppm
    same first.ppm second.ppm 1
}

@test "--at gives bands for bands" {
    pair 60 40
    scene land 30 20 3 >small.ppm
    pyr-blend --at 9,9 <(pyr-lap small.ppm) <(pyr-lap -n 3 b.ppm) >bands.pyr
    [ "$(pic sizes bands.pyr)" = "60x40 30x20 15x10" ]
    pyr-collapse bands.pyr -o streams.ppm
    pyr-blend --at 9,9 -n 3 small.ppm b.ppm -o images.ppm
    same streams.ppm images.ppm 1
}
