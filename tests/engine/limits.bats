#!/usr/bin/env bats
# Work within the memory budget, and within the limits that the system sets.

load ../support/common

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

@test "buffers beyond --memory go to TMPDIR, and leave nothing there" {
    scene noise 1500 1000 1 3 255 >in.pam
    mkdir spill
    pyr-lap in.pam >in.pyr
    TMPDIR=spill pyr-collapse --memory 2M in.pyr -o out.pam
    cmp in.pam out.pam
    prints_nothing ls -A spill
    TMPDIR=absent pyr-collapse in.pyr >/dev/null
    TMPDIR=absent fails 1 'absent: .*--memory.*TMPDIR' pyr-collapse --memory 2M in.pyr
}

# bats test_tags=plain
@test "a picture larger than the data limit goes through exactly" {
    scene noise 5000 4000 1 3 255 >in.pam
    (
        ulimit -d 50000
        pyr-lap -j 2 in.pam | pyr-collapse -j 2 -f pam | cmp - in.pam
        pyr-blend -j 2 -n max --split x in.pam in.pam -f pam | cmp - in.pam
    )
}

# bats test_tags=plain
@test "under an address-space limit a blend works, or names memory" {
    scene noise 3000 2000 1 3 255 >in.pam
    local worked=0 failed=0
    for limit in 12000 20000 30000 50000 80000 900000; do
        run bash -c "ulimit -v $limit && exec pyr-blend -j 2 -n max --split x in.pam in.pam -o out.pam"
        if [ "$status" = 0 ]; then
            cmp in.pam out.pam
            worked=1
        else
            [[ $status == 1 && $output == "pyr-blend: "*memory* ]]
            failed=1
        fi
    done
    [ $worked$failed = 11 ]
}

# bats test_tags=plain
@test "a stream's header that lies costs nothing" {
    scene land 9 9 | pyr-lap -s stack |
        sed -E 's/(WIDTH |HEIGHT |width=|height=)9/\140000/g; s/levels=8/levels=1000/' >liar.pyr
    for tool in pyr-collapse pyr-info pyr-grad pyr-edit; do
        fails 1 'cut short' bash -c "ulimit -v 400000 && exec $tool -j 2 liar.pyr"
    done
}
