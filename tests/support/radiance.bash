# Scenes and measures for the tests of raw files, radiance maps and toning.
# shellcheck shell=bash

# patches FORMULA [WIDTH HEIGHT]: a scene for `photograph`, from a formula as `picture` takes it.
patches() {
    picture "${2:-64}" "${3:-48}" 3 255 "$1" | pyr-collapse -f ppm
}

# waves [SETTING]...: a scene of smooth, slightly tinted waves, as `shot` takes it.
waves() {
    shot width=200 height=150 blur=1.5 "$@" | pyr-collapse -f ppm
}

# bracket picture|raw EXTENSION STOPS...: photographs scene.ppm as 0.EXTENSION, 1.EXTENSION, ...
# It also writes its true light, over a span of 14 stops, to truth.pfm.
bracket() {
    local i=0 stops
    photograph light span=14 <scene.ppm >truth.pfm
    for stops in "${@:3}"; do
        photograph "$1" span=14 stops="$stops" <scene.ppm >"$i.$2"
        i=$((i + 1))
    done
}

# stops_apart A B [CONDITION]: the mean distance in stops between two pictures of floats, up to one
# gain. It counts the pixels away from the edge at which B's green, g, meets the condition.
stops_apart() {
    side_by_side "pic dump $1" "pic dump $2" | awk "{ x = \$1; y = \$2; g = \$9 }
        x > 7 && y > 7 && (${3:-g > 0.01 && g < 8}) {
            for (c = 3; c < 6; c++) sum += apart[n++] = log((\$c > 1e-6 ? \$c : 1e-6) / (\$(c + 5) + 1e-9)) / log(2) }
        END { if (n < 300) exit 1
            for (i = 0; i < n; i++) { d = apart[i] - sum / n; total += d < 0 ? -d : d }
            print total / n }"
}

# mean_of FILE CONDITION [EXPRESSION]: the mean, of green by default, where the condition holds.
mean_of() {
    pic dump "$1" | awk "{ x = \$1; y = \$2 } $2 { sum += ${3:-\$4}; n++ } END { if (!n) exit 1; print sum / n }"
}
