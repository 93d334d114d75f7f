#!/usr/bin/env bats
# The library against a model of its maths in double precision (model.h, model_alpha.h).

load ../support/common

@test "levels agree with a double-precision model, in every scheme and border" {
    reference pyramids
}

@test "blends of two and of three agree with the model" {
    reference blends
}

@test "edits agree with the model, a gain of 6 on black-and-white noise included" {
    reference edits
}

@test "resizing and gradients agree with the model" {
    reference filters
}

@test "exposure fusion agrees with the model" {
    reference fusion
}

@test "levels with alpha agree with the model" {
    reference_alpha pyramids
}

@test "blends with alpha agree with the model" {
    reference_alpha blends
}

@test "resizing with alpha agrees with the model" {
    reference_alpha resizing
}
