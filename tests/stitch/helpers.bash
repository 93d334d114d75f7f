# What the tests of pyr-stitch share.

# views YAW...: writes vYAW.ppm for each. They are 240x180, and 49.6 degrees wide.
views() {
    local yaw
    for yaw; do viewpoint yaw="$yaw" >"v$yaw.ppm"; done
}

# size FILE: prints the width and height.
size() {
    pyr-collapse -f pam "$1" | awk '/^(WIDTH|HEIGHT) / { printf "%s ", $2 } /^ENDHDR/ { done = 1 }
        done { while (getline > 0); exit }'
}

# field LETTER KEY FILE: prints one value of each such line of a Hugin project.
field() {
    sed -n "s/^$1.* $2\([-=0-9.,]*\) .*/\1/p" "$3"
}
