#!/usr/bin/env bats
# The manual against the tools.

load ../support/common

# Makes the files that examples name. A page that needs more has a script in examples/, which is
# sourced last, in the same folder, and may use these files and the functions of common.bash.
make_examples() {
    need_tiff
    mkdir photos stack
    scene land 320 240 | pyr-collapse -o photo.jpg
    scene land 320 240 7 | pyr-collapse -o a.png
    scene land 320 240 7 40 25 | pyr-collapse -o b.png
    scene land 60 40 0 100 80 | pyr-collapse -o patch.png
    scene apple 128 128 | pyr-collapse -o apple.jpg
    scene orange 128 128 | pyr-collapse -o orange.jpg
    scene disc 128 128 | pyr-collapse -o mask.png
    scene noise 40 40 1 4 255 | pyr-collapse -o cutout.png
    cp mask.png grey.png
    for frame in dark=0.3 normal=1 bright=3; do
        pyr-lap -n 1 photo.jpg | pyr-edit --gain "0=${frame#*=}" | pyr-collapse -o "${frame%=*}.jpg"
    done
    cp photo.jpg dark.jpg photos
    cp photo.jpg normal.jpg stack
    for script in "$ROOT"/tests/examples/*.bash; do
        # shellcheck source=/dev/null
        [ ! -e "$script" ] || source "$script"
    done
}

# Prints the commands of a page: the literal blocks that start with a prompt.
commands_of() {
    awk '/^\.Ed/ { on = 0 } /^\$ / { on = 1 } on { sub(/^\$ /, ""); gsub(/\\e/, "\\"); gsub(/\\&/, ""); print }' "$1"
}

# Runs the commands on standard input. They must be some, succeed, and give no message of ours.
run_examples() {
    cat >examples.sh
    grep -q pyr- examples.sh
    bash -e -o pipefail examples.sh >/dev/null 2>messages </dev/null || { cat examples.sh messages && return 1; }
    prints_nothing sed -n '/^pyr-/p' messages
}

needs_of_examples() {
    need pampick pamsplit pnmtopng convert xz parallel
    need_python numpy
    mkdir bin
    ln -s "$("$PYTHON" -c 'import sys; print(sys.executable)')" bin/python3
    PATH=$PWD/bin:$PATH
    export PARALLEL_HOME=$PWD
}

@test "every example in the man pages works" {
    needs_of_examples
    make_examples
    for page in "$ROOT"/man/*.[1357]; do
        if [[ $page == *.1 || $page == */pyr.7 ]] || grep -q '^\$ ' "$page"; then
            commands_of "$page" | run_examples
        fi
    done
}

@test "every pipeline in the README works" {
    need pampick pnmtopng
    make_examples
    awk '/^```/ { on = $0 == "```sh"; next } on && !/^(sudo )?make /' "$ROOT/README.md" | run_examples
}

@test "every example in --help works" {
    make_examples
    for tool in $(tools); do
        "$tool" --help | sed '1,/^Examples:/d' >listed
        holds "$(wc -l <listed) >= 2 && $(wc -l <listed) <= 3"
        run_examples <listed
    done
}

@test "GNU parallel makes thumbnails, brackets and panoramas, and resumes from its job logs" {
    needs_of_examples
    make_examples
    commands_of "$ROOT/man/pyr.7" | sed -n '/^parallel/,$p' >recipe
    run_examples <recipe
    [ "$(pyr-collapse photos/photo-small.png | pic sizes -)" = 320x240 ]
    pyr-fuse --align --deghost shoot/hall -f jpeg | cmp - hall.jpg
    pyr-stitch panoramas/bay -f jpeg | cmp - bay.jpg
    rm photos/*-small.png hall.jpg bay.jpg
    cp photo.jpg photos/zebra.jpg
    cp -r shoot/hall shoot/yard
    run_examples <recipe
    [[ -s yard.jpg && ! -e hall.jpg && ! -e bay.jpg ]]
    [ "$(echo photos/*-small.png)" = photos/zebra-small.png ]
}

# Prints options as "-o --output" or "--strip". A tool's page may send its reader to another's.
options_of_page() {
    sed -nE 's/^\.It Fl (([a-zA-Z]) , )?-([a-z0-9-]+).*/-\2 --\3/p' | sed 's/^- //'
}

section() {
    awk -v name="$1" '/^\.S[hs] / { on = $2 == name } on' "$ROOT/man/pyr.7" | options_of_page
}

documented_options() {
    local page=$ROOT/man/$1.1 referral
    options_of_page <"$page"
    referral=$(awk '/^The (option|output|scheme options)/ { on = 1 } on { printf "%s ", $0 } /^\.Xr .* \.$/ { on = 0 }' "$page")
    [[ $referral != *general* ]] || section General
    [[ $referral != *batch* ]] || section Batches
    [[ $referral != *"The output"* ]] || section Output | grep -v -e --linear -e --progressive
    [[ $referral != *"Fl o "* ]] || echo "-o --output"
    [[ $referral != *"Fl -linear"* ]] || echo --linear
    [[ $referral != *"Fl -report"* ]] || echo --report
    [[ $referral != *"Fl -progressive"* ]] || echo --progressive
    if tr '\n' ' ' <"$page" | grep -qE 'scheme options (are in|of) \.Xr pyr-gauss'; then
        # pyr-collapse's page excepts --levels.
        options_of_page <"$ROOT/man/pyr-gauss.1" | awk -v tool="$1" 'tool != "pyr-collapse" || !/--levels/'
    fi
}

@test "--help and the man pages agree about options" {
    for tool in $(tools); do
        "$tool" --help | sed -nE 's/^  ((-[a-zA-Z]),|   ) (--[a-z0-9-]+).*/\2 \3/p' | sed 's/^ //' | sort >help.txt
        documented_options "$tool" | sort | diff help.txt - || { echo "$tool differs" && false; }
    done
}

@test "the README's table and pyr(7) lead to every page" {
    for page in "$ROOT"/man/*.[1357]; do
        name=$(basename "$page")
        grep -qF "(man/$name)" "$ROOT/README.md"
        [ "$name" = pyr.7 ] || grep -qF "Xr ${name%.*} ${name##*.}" "$ROOT/man/pyr.7"
    done
}

@test "libpyr(3) lists every call of pyr.h" {
    same_output 'sed -nE "s/^[a-z].*[ *](pyr_[a-z_]+)\(.*/\1/p" "$ROOT/lib/pyr.h" | sort' \
        'sed -nE "/^\.Ss Calls/,/^\.El/s/^\.Fn (pyr_[a-z_]+).*/\1/p" "$ROOT/man/libpyr.3" | sort'
}
