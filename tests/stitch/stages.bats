#!/usr/bin/env bats
# The stages of stitching, each on made views whose cameras are known: the C tests in this folder,
# and ../geometry/bundle.c.

load ../support/common

@test "a camera projects by Hugin's lens model, and back" {
    bundle cameras
}

@test "the derivatives of reprojection match finite differences" {
    bundle derivatives
}

@test "the sparse solver agrees with the dense one" {
    bundle sparse_cholesky
}

@test "bundle adjustment recovers 240 cameras and their lens among outliers" {
    bundle adjustment
}

@test "just the views that overlap are paired, and strays and other panoramas are named" {
    stitch_match pairs
}

@test "a pair that was missed is found where the cameras predict it" {
    stitch_match prediction
}

# bats test_tags=heavy
@test "the index gives each of 32 views its partner" {
    stitch_match index
}

@test "windows bear out a true fit, find a small error, and refute a wrong fit" {
    stitch_match windows
}

@test "neither noise nor waves part a true pair" {
    stitch_match spoilt
}

@test "drifting clouds do not outvote the land" {
    stitch_match clouds
}

# bats test_tags=heavy
@test "stars are enough to match on" {
    stitch_match stars
}

@test "a tilted full turn through a distorting lens closes, and is level" {
    stitch_fit turn
}

@test "two rows fit with a zoomed, an upright, a sideways and a faint view" {
    stitch_fit mixed
}

# bats test_tags=heavy
@test "an action camera and a circular fisheye are recognised, and a wide lens is neither" {
    stitch_fit lenses
}

# bats test_tags=heavy
@test "a flat original gets the least model that fits" {
    stitch_fit flat
}

# bats test_tags=heavy
@test "a long hand-held strip neither bends nor tapers" {
    stitch_fit strip
}

# bats test_tags=heavy
@test "the bend removes parallax, keeps lines straight, and leaves other views alone" {
    stitch_fit bend
}

@test "a fit that the pixels do not bear out loses its view, or is refused" {
    stitch_fit check
}

@test "gains, white balance and vignetting are recovered" {
    stitch_light exposure
}

# bats test_tags=heavy
@test "uneven light is divided out, and gains do not add up along a row" {
    stitch_light lamp
}

@test "a range that no display holds is eased smoothly, and neither end is lost" {
    stitch_light display
}

@test "the exposures from one position are fused first" {
    stitch_light brackets
}

# bats test_tags=heavy
@test "a stage's steps are found, whichever way its rows run" {
    stitch_grid steps
}

@test "tiles are placed to the pixel, and empty ones by the stage's step" {
    stitch_grid places
}

@test "a stage scan keeps its values" {
    stitch_grid values
}

@test "each projection draws the world by its formula" {
    stitch_draw projections
}

@test "the view turns right, up and clockwise" {
    stitch_draw view
}

@test "a hole is filled and reported, and an open gap is cropped away" {
    stitch_draw holes
}

@test "a filled sphere is whole, and has one colour at each pole" {
    stitch_draw poles
}

@test "options out of range are misuse" {
    stitch_draw misuse
}
