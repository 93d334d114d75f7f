#!/usr/bin/env bats
# Deep Zoom in a real browser: in OpenSeadragon, and in our own page. The drivers are in browser/.

load ../support/common

# bats file_tags=plain

drive() {
    need node chromium
    [ -d "$BATS_TEST_DIRNAME/browser/node_modules" ] || skip "needs npm ci --prefix tests/tiles/browser"
    CHROMIUM=$(command -v chromium) timeout 120 node "$BATS_TEST_DIRNAME/browser/$1.mjs" "${@:2}"
}

# map NAME: the picture that viewer.mjs expects, with its page.
map() {
    picture 256 256 3 255 'c == 0 ? x : c == 1 ? y : 128' | pyr-resize --filter none --size 4096x2048 |
        pyr-tile --html -f png -o "$1.dzi"
}

@test "OpenSeadragon shows our tiles at its deepest zoom, with no failed request" {
    scene land 1301 763 | pyr-collapse -o land.png
    pyr-tile land.png -o land.dzi
    drive seadragon land.dzi land.png 3
    scene noise 1017 509 1 3 255 | pyr-collapse -o noise.png
    pyr-tile noise.png -f png --tile 100 --overlap 3 -o noise.dzi
    drive seadragon noise.dzi noise.png 0.1
}

@test "our page fits the picture, zooms by wheel, pans by dragging, and asks only for tiles in view" {
    map view
    drive viewer mouse view.html
}

@test "our page zooms and pans by keys, follows its window, and takes any name as text" {
    map 'a <b>&"#%20?{{url}}: é'
    drive viewer keys 'a <b>&"#%20?{{url}}: é.html'
}

@test "on a phone, our page zooms by pinching and pans by touch" {
    map view
    drive viewer phone view.html
}

@test "our page says so if its tiles are gone" {
    map view
    rm -r view_files
    drive viewer lost view.html
}
