# Seeds: pyramid streams.
n=0
for options in '' '--progressive' '--pad -a 0.6' '--factor 0.6 -b wrap' '-s stack -n 2' \
    '-s half-octave --linear --progressive'; do
    n=$((n + 1))
    # shellcheck disable=SC2086
    scene noise 4 3 $n $((n % 4 + 1)) 255 | pyr-lap $options >"lap$n"
done
scene land 5 4 | pyr-gauss --progressive >gauss.pnm
scene land 5 4 | pyr-gauss | pyr-grad -m angle >angle.pnm
for version in v1 v3; do
    for file in "$(dirname "$0")/../../streams/$version"/scene-*.pyr; do
        cp "$file" "$version-${file##*/}"
    done
done
