#!/usr/bin/env bats
# What the algorithms share to measure pictures, through small_pictures.c.

load ../support/common

@test "quantiles, reduced pictures and kinds of light follow their definitions" {
    small_pictures
}
