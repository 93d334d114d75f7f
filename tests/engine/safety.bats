#!/usr/bin/env bats
# A run that fails or is killed loses no file, and leaves none behind.

load ../support/common

with_old_file() {
    mkdir work
    echo old >work/out.ppm
    scene noise 700 700 1 3 255 >in.pam
}

old_file_alone() {
    [ "$(ls -A work) $(cat work/out.ppm)" = "out.ppm old" ]
}

@test "a file can be its own output, and survives a failure" {
    scene land 40 30 | pyr-collapse -o a.png
    pyr-resize --factor 0.5 a.png >expected.ppm
    pyr-resize --factor 0.5 a.png -o a.png
    pyr-collapse a.png | cmp - expected.ppm
    head -c -20 a.png >cut.png
    cp cut.png before.png
    fails 1 'cut short' pyr-resize --factor 0.5 cut.png -o cut.png
    cmp cut.png before.png
}

@test "an error part-way leaves the old file and no litter" {
    with_old_file
    head -c 1000000 in.pam | fails 1 'cut short' pyr-collapse -o work/out.ppm
    old_file_alone
    pyr-gauss in.pam | head -c -1 | fails 1 'cut short' pyr-grad -o work/%d.pfm
    old_file_alone
}

@test "a file-size limit leaves the old file and no litter" {
    with_old_file
    fails 1 'out.ppm: File too large' bash -c 'ulimit -f 100 && exec pyr-collapse in.pam -o work/out.ppm'
    old_file_alone
}

@test "a full disk is an error" {
    scene land 8 8 >in.ppm
    fails 1 'No space left' pyr-lap in.ppm -o /dev/full
    fails 1 'No space left' pyr-info in.ppm -o /dev/full
    fails 1 'No space left' bash -c 'pyr-lap --help >/dev/full'
}

@test "a signal leaves the old file and no litter" {
    with_old_file
    mkfifo fifo
    scene land 9 9 | pyr-lap -s stack -n 120 >in.pyr
    for signal in INT TERM HUP; do
        env --default-signal pyr-edit fifo -o work/%d.ppm &
        exec 5>fifo
        head -c -1 in.pyr >&5
        # Past the first hundred, finished levels wait under hidden names.
        timeout 60 bash -c 'until compgen -G "work/.pyr-*" >/dev/null; do sleep 0.05; done'
        kill -$signal $!
        was_killed $! $signal
        exec 5>&-
        old_file_alone
    done
}

@test "even SIGKILL leaves no litter" {
    with_old_file
    mkfifo fifo
    pyr-edit fifo -o work/%d.ppm &
    exec 5>fifo
    pyr-lap in.pam | head -c -1 >&5
    kill -KILL $!
    was_killed $!
    old_file_alone
}

@test "SIGKILL among hundreds of outputs leaves one hidden folder, which the next run clears" {
    mkdir work
    mkfifo fifo
    scene land 9 9 >one.ppm
    for _ in {1..150}; do cat one.ppm; done >frames.ppm
    pyr-collapse fifo -o work/%d.ppm &
    exec 5>fifo
    cat frames.ppm >&5
    timeout 60 bash -c 'until compgen -G "work/.pyr-*/.pyr-*-40" >/dev/null; do sleep 0.05; done'
    pyr-collapse frames.ppm -o work/other-%d.ppm 5>&-
    compgen -G "work/.pyr-*/.pyr-*-40" # a living run keeps its files
    kill -KILL $!
    was_killed $!
    [ "$(find work -maxdepth 1 -name '.*' | wc -l)" = 1 ]
    pyr-collapse frames.ppm -o work/%d.ppm
    [ "$(find work -mindepth 1 | wc -l)" = 300 ]
    cat work/{0..149}.ppm | cmp - frames.ppm
}

# bats test_tags=plain
@test "a rename that fails half-way takes back those before it" {
    need strace
    mkdir work
    echo old | tee work/0.ppm >work/2.ppm
    scene land 16 16 >in.ppm
    fails 1 'work/1.ppm: Input/output error' strace -f -qq -o /dev/null -e inject=rename,renameat:error=EIO:when=2 \
        pyr-gauss -n 4 in.ppm -o work/%d.ppm
    [ "$(ls -A work) $(cat work/*)" = $'0.ppm\n2.ppm old\nold' ]
}

@test "symbolic links stay, and their files are replaced" {
    scene land 8 8 >in.ppm
    mkdir real links
    echo old >real/there.ppm
    for name in there.ppm dangling.ppm; do
        ln -s ../real/$name links/$name
        pyr-collapse in.ppm -o links/$name
        [ -L links/$name ]
        cmp in.ppm real/$name
    done
}

@test "an old file keeps its permissions, and a new one follows the umask" {
    scene land 8 8 >in.ppm
    install -m 714 /dev/null old.ppm
    umask 027
    pyr-collapse in.ppm -o old.ppm
    pyr-collapse in.ppm -o new.ppm
    [ "$(stat -c %a old.ppm new.ppm | xargs)" = "714 640" ]
}

@test "a read-only file is not replaced" {
    local as_user=()
    if [ "$(id -u)" = 0 ]; then
        need setpriv
        as_user=(setpriv --bounding-set -dac_override)
    fi
    with_old_file
    chmod 444 work/out.ppm
    fails 1 'out.ppm: Permission denied' "${as_user[@]}" pyr-collapse in.pam -o work/out.ppm
    old_file_alone
}

@test "a FIFO is written directly" {
    scene land 8 8 >in.ppm
    mkfifo out.ppm
    pyr-collapse in.ppm -o out.ppm &
    cmp in.ppm out.ppm
    [ -p out.ppm ]
}

# Sanitizers need more address space than these limits leave.
