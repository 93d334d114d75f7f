#!/usr/bin/env bats
# The warp, through warp.c.

load ../support/common

@test "a warp puts each pixel in its place, from bytes and floats, with alpha and coverage" {
    warp
}
