#!/usr/bin/env bats
# What every tool does alike: options, inputs, threads and terminals.

load ../support/common

@test "a bad value exits 2, naming the option and what it takes" {
    for levels in -1 0 3x '' ' 3'; do
        fails 2 'levels takes a whole number from 1 up, or max' pyr-lap --levels "$levels"
    done
    for sigma in nan inf 0x10 -1 1e9; do
        fails 2 'sigma takes a number above 0' pyr-grad --sigma $sigma
    done
    for factor in 0 0,5 1/0; do
        fails 2 'factor takes a number' pyr-resize --factor $factor
        fails 2 'factor takes a number between 0 and 1' pyr-gauss --factor $factor
    done
    fails 2 'border takes mirror\|replicate' pyr-lap -b edge
    fails 2 'quality takes.*1 to 100' pyr-collapse -q 101
    fails 2 'memory takes' pyr-lap --memory lots
    fails 2 'output takes a name' pyr-lap -o
    fails 2 'unknown.*--bogus.*--help' pyr-lap --bogus
    fails 2 'too many.*-o FILE' pyr-lap a b
    PYR_SIMD=mmx fails 2 'PYR_SIMD takes scalar' pyr-lap
    PYR_MEMORY=-1 fails 2 'PYR_MEMORY takes' pyr-lap
}

@test "a missing, empty or foreign input gets one line and exit 1" {
    echo 'some words' >text.png
    # These are the tools whose usage allows one file and no option.
    for tool in $(tools); do
        "$tool" --help | sed -nE '1s/^usage: ([a-z-]+) \[OPTION\]\.\.\. (\[FILE\]|FILE\|FOLDER\.\.\.)$/\1/p'
    done >listed
    grep -qx pyr-lap listed
    for tool in $(<listed); do
        fails 1 "^$tool: absent: No such file" "$tool" absent
        fails 1 "^$tool: text.png: " "$tool" text.png
        fails 1 "^$tool: standard input: .*empty" "$tool" </dev/null
    done
    fails 1 'is a folder.*-O DIR' pyr-lap .
}

@test "every tool has --help, --version and a man page, and refuses an unknown option" {
    capture listed tools
    for tool in $(<listed); do
        run -0 "$tool" --help
        [[ $output == "usage: $tool "* ]]
        run -0 "$tool" --version
        [[ $output == "$tool from pyr "* ]]
        [ -s "$ROOT/man/$tool.1" ]
        fails 2 "^$tool: unknown.*--bogus" "$tool" --bogus
    done
}

@test "success is silent, and options may follow operands" {
    scene land 8 8 >in.ppm
    run -0 pyr-lap in.ppm -n 2 -o out.pyr
    [ -z "$output" ]
    [ "$(pic sizes out.pyr)" = "8x8 4x4" ]
}

@test "a file, a redirect, a pipe and a FIFO give one result" {
    mkfifo fifo
    for format in pnm png jpeg pfm; do
        scene land 50 40 | pyr-collapse -f $format >in
        pyr-lap in >expected
        pyr-lap <in | cmp - expected
        dd if=in bs=7 status=none | pyr-lap - | cmp - expected
        cat in >fifo &
        pyr-lap fifo | cmp - expected
    done
}

@test "FIFOs fed by one tee do not deadlock, in any order" {
    scene noise 1200 900 1 3 255 | pyr-lap >in.pyr
    pyr-collapse in.pyr >expected.ppm
    mkfifo a b m
    for order in "a b m" "m b a"; do
        for threads in 1 3; do
            # shellcheck disable=SC2086
            tee $order <in.pyr >/dev/null &
            timeout 120 pyr-blend -j $threads a b m -f pnm | cmp - expected.ppm
        done
    done
}

@test "the format comes from -f, the name in any case, or the file that output is redirected to" {
    scene land 8 8 >in.ppm
    pyr-collapse in.ppm -o out.PnG
    pyr-collapse in.ppm >redirected.png
    pyr-collapse in.ppm -f png -o forced.jpg
    [ "$(head -c 4 out.PnG | tail -c 3)" = PNG ]
    cmp out.PnG redirected.png
    cmp out.PnG forced.jpg
    fails 2 'out.gif: unknown extension' pyr-collapse in.ppm -o out.gif
    fails 2 'JPEG takes a --depth of 8' pyr-collapse in.ppm -d 16 -o out.jpg
}

@test "JPEG flattens alpha on white, with a warning" {
    run -0 pyr-collapse <(picture 8 8 2 255 '51 * c') -o out.jpg
    [[ $output == *warning*white* ]]
    pyr-collapse out.jpg | pic dump - | all 'abs($3 - 204) <= 1'
}

@test "an alpha channel that is wholly opaque is dropped in silence, and one clear pixel is not" {
    picture 40 70 4 255 'c == 3 ? 255 : x + y' >opaque.pam
    picture 40 70 4 255 'c == 3 ? 255 - (x == 39 && y == 69) : x + y' >nearly.pam
    for format in jpeg pfm pnm; do
        run -0 pyr-collapse opaque.pam -f $format -o out
        [ -z "$output" ]
        run -0 pyr-resize --size 33x opaque.pam -f $format -o out
        [ -z "$output" ]
        run -0 pyr-collapse nearly.pam -f $format -o out
        [[ $output == *warning*white* ]]
    done
}

@test "the bytes do not depend on threads, instruction set or memory" {
    scene land 333 700 1 >a.ppm
    scene noise 333 700 2 4 65535 >b.pam
    scene disc 333 700 >mask.pgm
    while read -r command; do
        PYR_SIMD=scalar $command -j 1 >expected
        PYR_SIMD=sse2 $command -j 2 | cmp - expected
        PYR_SIMD=avx2 $command -j 7 | cmp - expected
        $command -j 3 --memory 1M | cmp - expected
    done <<END
pyr-lap -d float a.ppm
pyr-lap --linear --factor 0.6 -b wrap b.pam
pyr-gauss -s half-octave --progressive a.ppm
pyr-blend a.ppm mask.pgm mask.pgm -f jpeg
pyr-blend a.ppm b.pam mask.pgm -f png
pyr-resize --filter lanczos --factor 0.37 -d float a.ppm
pyr-grad -m angle a.ppm
pyr-grad -m quiver a.ppm
pyr-fuse a.ppm b.pam mask.pgm -d float
pyr-fuse --focus a.ppm mask.pgm -d float
pyr-info b.pam
END
}

@test "PYR_SIMD caps the instruction set that --version names" {
    run -0 env PYR_SIMD=scalar pyr-lap --version
    [[ $output == *"png jpeg"*"instruction set: scalar" ]]
}

@test "a closed pipe ends a tool quietly" {
    scene noise 900 900 1 3 255 >in.pam
    pyr-lap in.pam 2>errors | head -c 10 >/dev/null
    [ ! -s errors ]
}

@test "no binary data goes to a terminal, and a bare call there prints short usage" {
    need script
    scene land 8 8 >in.ppm
    run -2 script -qec 'pyr-lap in.ppm' /dev/null </dev/null
    [[ $output == "pyr-lap: standard output: is a terminal; use -o"* ]]
    run -2 script -qec pyr-lap /dev/null </dev/null
    [[ $output == "usage: pyr-lap"* && ${#lines[@]} -lt 6 ]]
    run -0 script -qec 'pyr-info in.ppm' /dev/null </dev/null
    [[ $output == "# level"* ]]
}

@test "--max-pixels refuses a larger image" {
    scene land 40 25 >in.ppm
    pyr-lap --max-pixels 1K in.ppm >/dev/null
    fails 1 '40x25.*999 pixels.*--max-pixels' pyr-lap --max-pixels 999 in.ppm
}

@test "--progress shows the time left, and --quiet nothing" {
    scene land 400 400 >in.ppm
    run -0 pyr-lap --progress in.ppm -o out.pyr
    [ "${lines[-1]}" = "pyr-lap: 100%, 0:00 left" ]
    run -0 pyr-lap --progress --quiet in.ppm -o out.pyr
    [ -z "$output" ]
}
