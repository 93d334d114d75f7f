#!/usr/bin/env bats
# Outputs: their names, what they may replace, and what they keep of it.

load ../support/common

photo() {
    scene land 24 16 "${2:-1}" | pyr-collapse -o "$1"
}

# Runs a command that file permissions bind, even under root.
as_user() {
    if [ "$(id -u)" = 0 ]; then setpriv --bounding-set -dac_override "$@"; else "$@"; fi
}

@test "a single picture's name is taken as typed" {
    photo a.png
    mkdir 'dir%d' 'dir0'
    for name in '50%discount.png' 'dir%d/x.png' '100%0day.png' '50%déduit.png'; do
        for tool in 'pyr-resize --factor 0.5' pyr-grad pyr-view 'pyr-blend --split x a.png'; do
            $tool a.png -o "$name"
            rm "$name"
        done
    done
    [ "$(find . -type f)" = ./a.png ]
    pyr-collapse a.png -o 'x-%02d.png'
    pyr-collapse a.png -o '%d-50%discount.png'
    pyr-gauss -n 1 a.png -o 'dir%d/%dth.png' 2>/dev/null
    pyr-gauss -n 1 a.png -o 'dir%d/level.png'
    ls x-00.png '0-50%discount.png' 'dir%d/0th.png' dir0/level.png
}

@test "text never goes over an input or an image, or under an image's extension" {
    photo a.jpg
    cp a.jpg before
    cp a.jpg bare
    ln -s a.jpg link.txt
    for tool in pyr-sift pyr-info 'pyr-match --template before'; do
        read -ra tool <<<"$tool"
        fails 2 'a.jpg is an input' "${tool[@]}" a.jpg -o ./a.jpg
        fails 2 'link.txt is an input' "${tool[@]}" -o link.txt - <a.jpg
        fails 2 "new.PNG: .*image's extension" "${tool[@]}" a.jpg -o new.PNG
        fails 2 'bare is an image' "${tool[@]}" a.jpg -o bare
    done
    pyr-sift a.jpg -o keys.tsv
    fails 2 'keys.tsv is an input' pyr-match keys.tsv a.jpg -o keys.tsv
    fails 2 'a.jpg is an input' pyr-sift a.jpg --draw a.jpg
    fails 2 'a file each' pyr-sift a.jpg --draw same -o ./same
    cmp a.jpg before
    cmp bare before
    [ ! -e new.PNG ]
}

@test "an output that cannot be written is refused before any input is read" {
    mkfifo silent
    for tool in pyr-sift pyr-info pyr-fuse pyr-view 'pyr-match silent'; do
        read -ra tool <<<"$tool"
        fails 1 'missing/x: .*its folder does not exist' timeout 10 "${tool[@]}" silent -o missing/x
    done
    fails 2 'x.xyz: unknown extension' timeout 10 pyr-sift silent --draw x.xyz
    fails 1 'missing/x.png: ' timeout 10 pyr-match silent silent --draw missing/x.png
    fails 1 'missing/0.png: ' timeout 10 pyr-lap silent -o missing/%d.png
    fails 2 'x.jpg: .*depth' timeout 10 pyr-fuse silent -d 16 -o x.jpg
}

@test "a slip about the output gets its cause and the way out" {
    photo a.png
    scene land 8 8 >small.ppm
    mkdir folder
    fails 1 'folder: is a folder.*-O folder' pyr-resize --fit 8 a.png -o folder
    fails 1 'new/: is a folder.*-O new/' pyr-lap a.png -o new/
    fails 1 'folder/: is a folder; name a file' pyr-blend --split x a.png a.png -o folder/
    for tool in pyr-blend pyr-fuse pyr-collapse; do
        fails 1 'out.png: No such file.*use -o out.png' "$tool" a.png a.png out.png
    done
    fails 2 '-o FILE' pyr-blend --split x a.png a.png out.png
    fails 1 'is 8x8.*24x16.*--fill 24x16.*--at' pyr-blend --split x a.png small.ppm
}

@test "a read-only folder is named as the cause" {
    need setpriv
    mkdir locked
    photo a.png
    cp a.png locked/old.png
    chmod 555 locked
    fails 1 'new.png: .*its folder is read-only' as_user pyr-collapse a.png -o locked/new.png
    fails 1 'old.png: .*folder is read-only.*redirect' as_user pyr-collapse a.png -o locked/old.png
    fails 1 'locked: .*read-only' as_user pyr-collapse -O locked a.png
    chmod 755 locked
}

@test "an output that is mounted by itself is named as the cause" {
    unshare -rm true || skip "needs mount namespaces"
    photo a.png
    echo old | tee host.png >out.png
    fails 1 'out.png: .*mounted by itself.*mount its folder' \
        unshare -rm sh -c 'mount --bind host.png out.png && exec pyr-collapse a.png -o out.png'
    [ "$(cat host.png)" = old ]
}

@test "a replaced file keeps its access control list and attributes, and gains none" {
    need setfacl setfattr
    photo a.png
    mkdir shared
    echo old | tee listed.png >shared/plain.png
    chmod 600 listed.png
    setfacl -m u:12345:rw listed.png || skip "needs a file system with access control lists"
    setfattr -n user.xdg.tags -v holiday listed.png
    setfattr -n user.empty listed.png
    setfacl -d -m u:12345:rw shared
    describe() { getfacl -n listed.png shared/plain.png && getfattr -d listed.png | sort; }
    describe >before
    pyr-collapse a.png -o listed.png
    pyr-collapse a.png -o shared/plain.png
    cmp a.png listed.png
    describe | diff before -
}

# bats test_tags=plain
@test "a replacement is on the disk before its rename, and a new file does not wait" {
    need strace
    photo a.png
    calls() { strace -f -qq -e trace=fsync,fdatasync,/^rename -o trace "$@" && grep -oE 'sync|rename' trace | xargs; }
    [ "$(calls pyr-gauss -n 2 a.png -o out-%d.png)" = "rename rename" ]
    [ "$(calls pyr-gauss -n 2 a.png -o out-%d.png)" = "sync sync rename rename" ]
}

# bats test_tags=plain
@test "a disk error while a large replacement is sent ahead leaves the old file" {
    need strace
    { printf 'P5\n2000 2000\n255\n' && head -c 4000000 /dev/zero; } >a.pgm
    echo old >out.pgm
    run -1 strace -f -qq -o trace -e trace=fdatasync -e inject=fdatasync:error=EIO:when=1 \
        pyr-collapse a.pgm -o out.pgm
    [[ $output == *"out.pgm: Input/output error"* ]]
    [ "$(cat out.pgm)" = old ]
    [ "$(grep -c 'fdatasync(' trace)" = 1 ] # a second call would not learn of the error
    pyr-collapse a.pgm -o out.pgm
    cmp a.pgm out.pgm
}

@test "--skip-existing redoes an empty output" {
    photo a.png
    mkdir out
    touch out/a.png
    pyr-collapse --skip-existing -O out a.png
    cmp a.png out/a.png
}

@test "the limits of control groups of either version are read, up to the root" {
    mkdir -p v1/memory/a/b v1/cpu/a/b v2/a/b
    printf '4:memory:/a/b\n3:cpuset:/\n2:cpu,cpuacct:/a/b\n0::/\n' >one
    [ "$(cgroup one v1)" = "none none" ]
    echo 9223372036854771712 >v1/memory/memory.limit_in_bytes
    echo 5000000 >v1/memory/a/b/memory.limit_in_bytes
    echo -1 >v1/cpu/a/b/cpu.cfs_quota_us
    echo 250000 >v1/cpu/a/cpu.cfs_quota_us
    echo 100000 | tee v1/cpu/a/b/cpu.cfs_period_us >v1/cpu/a/cpu.cfs_period_us
    [ "$(cgroup one v1)" = "3 5000000" ]
    echo 0::/a/b >two
    echo max >v2/a/b/memory.max
    echo 'max 100000' >v2/a/b/cpu.max
    echo 7000000 >v2/a/memory.high
    [ "$(cgroup two v2)" = "none 7000000" ]
    echo 6000000 >v2/memory.max
    echo '200000 100000' >v2/cpu.max
    [ "$(cgroup two v2)" = "2 6000000" ]
}

@test "many pipelines at once enlarge their pipes by no more than a quarter of the quota" {
    need python3
    python3 - <<'END'
import fcntl, os, struct, subprocess, termios, time
tools = [subprocess.Popen(["pyr-info"], stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
         for _ in range(24)]
for tool in tools:
    os.write(tool.stdin.fileno(), b"P")
    while struct.unpack("i", fcntl.ioctl(tool.stdin, termios.FIONREAD, b"0000"))[0]:
        time.sleep(0.01)
sizes = [fcntl.fcntl(tool.stdin, 1032) for tool in tools]  # F_GETPIPE_SZ
for tool in tools:
    tool.communicate()
quota = int(open("/proc/sys/fs/pipe-user-pages-soft").read()) * os.sysconf("SC_PAGESIZE")
large = [size for size in sizes if size >= 1 << 20]
assert large and (not quota or sum(large) <= quota / 4), sizes
END
}

# bats test_tags=plain
@test "a lack of memory under a resource limit names the limit" {
    scene noise 3000 2000 1 3 255 >in.pam
    fails 1 'out of memory.* 29 MiB .*ulimit -v' bash -c 'ulimit -v 30000 && exec pyr-fuse in.pam in.pam'
}

@test "make install takes ~ for the home folder, whatever the shell" {
    HOME=$PWD/home make -n -C "$ROOT" BUILD="$PYR_BUILD" install 'PREFIX=~/.local' >commands
    grep -qF "\"$PWD/home/.local/bin\"" commands
    run -1 grep '"~' commands
    run -2 make -n -C "$ROOT" BUILD="$PYR_BUILD" install 'PREFIX=~someone/x'
    [[ $output == *"give the whole path"* ]]
}

# bats test_tags=plain
@test "a blend of many inputs stays near its memory budget, with the same bytes" {
    need /usr/bin/time
    scene land 2000 400 >a.ppm
    scene disc 2000 400 >weight.pgm
    local inputs=()
    for _ in {1..24}; do inputs+=(-w weight.pgm a.ppm); done
    pyr-resize --factor 1 --sigma 3 a.ppm >b.ppm
    /usr/bin/time -f %M -o peak pyr-blend -j 2 --memory 16M "${inputs[@]}" -w a.ppm b.ppm >tight.ppm
    holds "$(<peak) < (16 + 40) * 1024"
    pyr-blend "${inputs[@]}" -w a.ppm b.ppm | cmp - tight.ppm
}

@test "frames are numbered only by a %d that a picture would be numbered by" {
    scene noise 64 64 1 3 255 >a.pam
    mkdir 5%d
    pyr-align a.pam a.pam -o 5%d/50%discount.pam
    pyr-align a.pam a.pam -o 5%d/%d-50%discount.pam
    [ "$(echo 5%d/*)" = '5%d/0-50%discount.pam 5%d/1-50%discount.pam 5%d/50%discount.pam' ]
}

@test "--skip-existing empties a FIFO that it skips, and does not wait for one with no writer" {
    scene noise 400 400 1 3 255 >in.pam
    mkfifo a.pam b.pam idle.pam
    mkdir out
    echo kept | tee out/a.pam >out/idle.pam
    timeout 20 tee a.pam b.pam <in.pam >/dev/null &
    timeout 20 pyr-collapse --skip-existing -j1 -O out a.pam b.pam idle.pam
    wait $!
    same in.pam out/b.pam
    [ "$(cat out/a.pam)" = kept ]
}
